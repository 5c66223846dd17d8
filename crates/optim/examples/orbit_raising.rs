//! Bryson and Ho's transfer to the largest circular orbit, under constant thrust in a fixed time.

use periapse_optim::Error;
use periapse_optim::control::{
    Boundary, ControlProblem, ControlSolution, Dynamics, Ends, FREE, Node, Phase, Point, Scalar,
};
use periapse_optim::nlp::Solver;

const THRUST: f64 = 0.1405;
const MASS_FLOW: f64 = 0.0749;
const DURATION: f64 = 3.32;

/// The state is the radius and the radial and transverse speeds. The control is the angle of the
/// thrust, outwards from the transverse.
struct Transfer;

impl Dynamics for Transfer {
    fn rates<T: Scalar>(&self, at: &Point<T>, rates: &mut [T]) {
        let (radius, radial, transverse) = (at.state[0], at.state[1], at.state[2]);
        let acceleration = (-at.time * MASS_FLOW + 1.0).recip() * THRUST;
        let (sin, cos) = at.control[0].sin_cos();
        rates[0] = radial;
        rates[1] = transverse * transverse / radius - radius.powi(-2) + acceleration * sin;
        rates[2] = -radial * transverse / radius + acceleration * cos;
    }
}

impl Boundary for Transfer {
    fn cost<T: Scalar>(&self, phases: &[Ends<T>]) -> T {
        -phases[0].end.state[0]
    }

    /// The last orbit has the circular speed.
    fn constraints<T: Scalar>(&self, phases: &[Ends<T>], values: &mut [T]) {
        let state = phases[0].end.state;
        values[0] = state[2] * state[0].sqrt();
    }
}

/// Solves the transfer from a guess that stays on the first orbit and turns the thrust evenly.
pub fn largest_orbit() -> Result<ControlSolution, Error> {
    let guess = (0..=20).map(|node| {
        let share = f64::from(node) / 20.0;
        Node::new(
            share * DURATION,
            [1.0, 0.0, 1.0],
            [share * std::f64::consts::TAU],
        )
    });
    let phase = Phase::new(Transfer, guess)
        .state_bounds([0.1..=10.0, FREE, FREE])
        .initial_state([1.0..=1.0, 0.0..=0.0, 1.0..=1.0])
        .final_state([FREE, 0.0..=0.0, FREE]);
    ControlProblem::new([phase])
        .boundary(Transfer, [1.0..=1.0])
        .refine(1e-10)
        .solve(&Solver::default().tolerance(1e-11))
}

fn main() -> Result<(), Error> {
    let solution = largest_orbit()?;
    println!("{} in {} iterations", solution.status, solution.iterations);
    println!("radius {:.7}", -solution.cost);
    let intervals = solution.phases[0].errors().len();
    println!(
        "{intervals} intervals, each flown to within {:.1e}",
        solution.error
    );
    Ok(())
}
