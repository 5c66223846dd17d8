//! Optimal control, against published values and closed forms.

mod closed_forms;
mod endings;
mod nlp;
#[path = "../../../examples/orbit_raising.rs"]
#[allow(dead_code)]
mod orbit_raising;
mod refinement;
mod refusals;

use std::ops::RangeInclusive;

use periapse_optim::control::{ControlProblem, ControlSolution, Dynamics, Node, Point, Scalar};
use periapse_optim::nlp::Solver;

/// Position and speed under an acceleration, at a cost of half its square. The path is the position.
struct Cart;

impl Dynamics for Cart {
    fn rates<T: Scalar>(&self, at: &Point<T>, rates: &mut [T]) {
        rates.copy_from_slice(&[at.state[1], at.control[0]]);
    }

    fn running_cost<T: Scalar>(&self, at: &Point<T>) -> T {
        at.control[0].powi(2) * 0.5
    }

    fn path<T: Scalar>(&self, at: &Point<T>, values: &mut [T]) {
        values[0] = at.state[0];
    }
}

/// An even mesh with one state and one control throughout.
fn steady(span: RangeInclusive<f64>, intervals: u32, state: &[f64], control: &[f64]) -> Vec<Node> {
    let step = (span.end() - span.start()) / f64::from(intervals);
    (0..=intervals)
        .map(|node| Node::new(span.start() + f64::from(node) * step, state, control))
        .collect()
}

fn fixed<const N: usize>(values: [f64; N]) -> [RangeInclusive<f64>; N] {
    values.map(|value| value..=value)
}

#[track_caller]
fn solved(problem: ControlProblem) -> ControlSolution {
    let solution = problem.solve(&Solver::default().tolerance(1e-11)).unwrap();
    assert!(solution.status.is_solved(), "{}", solution.status);
    assert!(solution.violation < 1e-10, "{}", solution.violation);
    solution
}

#[track_caller]
fn assert_near(value: f64, expected: f64, tolerance: f64) {
    let miss = (value - expected).abs();
    assert!(miss < tolerance, "{value} misses {expected} by {miss:e}");
}

#[test]
fn bryson_and_ho_reach_the_published_radius() {
    let solution = orbit_raising::largest_orbit().unwrap();
    assert!(solution.status.is_solved());
    assert_near(-solution.cost, 1.52528, 5e-6);
    assert!(solution.error <= 1e-10);
}
