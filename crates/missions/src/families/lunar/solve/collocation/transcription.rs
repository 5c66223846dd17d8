//! The optimal control problem: the transfer, then the averaged spiral.
//!
//! ```text
//! minimise    J at the end of the spiral
//! subject to  dr/dτ = σ v,  dv/dτ = σ (g(r, v, t) + F u / m),  dJ/dτ = σ F Γ,  dt/dτ = σ
//!             ‖u‖ ≤ Γ ≤ 1,  m = 1 − J / c,  and a clearance over both bodies
//!             a tangential launch, an apolune on the spiral's first orbit, and the flight time
//! ```
//!
//! Here g is the bicircular model's acceleration, F the full thrust and c the exhaust speed. The
//! [`time_scale`] σ(r) is a Sundman transformation, by which the nodes stay on the close passes
//! while those move. The constants and the solver's settings are empirical.
//!
//! # References
//! - Agüera (2017), eqs. 4.13-4.16 and 6.6-6.11.

use periapse_optim::control::{
    Boundary, ControlProblem, Dynamics, Ends, FREE, Node, Phase, Point, Scalar,
};
use periapse_optim::nlp::{Iteration, Solver};

use super::averaged::{self, CLEARANCE, SpiralTable, mean_orbit, mean_shape};
use crate::families::lunar::model::flight::Row;
use crate::families::lunar::model::{Centre, Craft, DAYS, EARTH, MODEL, MOON, Parking, length};
use crate::families::lunar::problem::low_thrust::LowThrust;

/// The places of J and t in the transfer's state, after the position and the velocity.
const IMPULSE: usize = 4;
const TIME: usize = 5;

/// The width of an interval, in regularised time. A smaller one costs more nodes, and leaves the
/// regulator less to correct.
pub(super) const MESH_STEP: f64 = 0.18;
/// Rounds the tip of the controls' cone, where it would have no derivative.
const TIP: f64 = 1e-7;
/// An interval with a larger error is cut, since the regulator would pay for it.
const MESH_ERROR: f64 = 2e-4;
/// A solve that is cut short is still of use, if its constraints are met this nearly.
const USABLE_VIOLATION: f64 = 1e-5;
/// Room under the launcher's limit for the last correction.
const IMPULSE_MARGIN: f64 = 1e-4;

/// The rate of time by regularised time: about the time in which the path turns by a radian. The
/// last term shortens the steps of a quick approach to the Moon.
pub(super) fn time_scale<T: Scalar>(state: &[T]) -> T {
    let [earth, moon] = [EARTH, MOON].map(|centre| inverse_distance(&centre, state));
    let lunar = moon.powi(3) * (0.3 * MOON.mu) + moon.powi(2) * 0.15;
    (earth.powi(3) * EARTH.mu + lunar + 1.0).sqrt().recip()
}

fn inverse_distance<T: Scalar>(centre: &Centre, state: &[T]) -> T {
    ((state[0] - centre.x).powi(2) + state[1].powi(2))
        .sqrt()
        .recip()
}

/// Its controls are the throttle vector and a bound on its length, by which propellant is spent.
/// So the controls enter as a cone, on which the solver converges from any guess.
struct Cruise(Craft);

impl Dynamics for Cruise {
    /// The model is written out again here, since the collocation has its own kind of number.
    fn rates<T: Scalar>(&self, at: &Point<T>, rates: &mut [T]) {
        let &[x, y, vx, vy, spent, time] = at.state else {
            return;
        };
        let [ux, uy, throttle] = [0, 1, 2].map(|index| at.control[index]);
        let push = (-spent / self.0.exhaust_speed + 1.0).recip() * self.0.acceleration;
        let (mut ax, mut ay) = (x + vy * 2.0 + ux * push, y - vx * 2.0 + uy * push);
        let mut attract = |mass: f64, dx: T, dy: T| {
            let square = dx * dx + dy * dy;
            let strength = (square * square.sqrt()).recip() * mass;
            (ax, ay) = (ax + dx * strength, ay + dy * strength);
        };
        let (sin, cos) = (time * MODEL.sun_rate()).sin_cos();
        let (sun_mass, sun_distance) = (MODEL.sun_mass(), MODEL.sun_distance());
        attract(EARTH.mu, -x + EARTH.x, -y);
        attract(MOON.mu, -x + MOON.x, -y);
        attract(sun_mass, cos * sun_distance - x, sin * sun_distance - y);
        let on_origin = sun_mass / sun_distance.powi(2);
        let (ax, ay) = (ax - cos * on_origin, ay - sin * on_origin);

        let time_scale = time_scale(at.state);
        let by_time = [vx, vy, ax, ay, throttle * self.0.acceleration, T::from(1.0)];
        rates.copy_from_slice(&by_time.map(|rate| rate * time_scale));
    }

    fn path<T: Scalar>(&self, at: &Point<T>, values: &mut [T]) {
        values[0] = (at.control[0].powi(2) + at.control[1].powi(2) + TIP).sqrt() - at.control[2];
        let [earth, moon] = [EARTH, MOON]
            .map(|centre| inverse_distance(&centre, at.state) * (centre.radius + CLEARANCE));
        values[1] = earth.powi(4) + moon.powi(4);
    }
}

/// The launch, the handover at an apolune, and the flight time.
struct Links(Parking);

impl Boundary for Links {
    fn cost<T: Scalar>(&self, phases: &[Ends<T>]) -> T {
        phases[1].end.state[averaged::IMPULSE]
    }

    fn constraints<T: Scalar>(&self, phases: &[Ends<T>], values: &mut [T]) {
        let (first, last) = (phases[0].start.state, phases[0].end.state);
        let (spiral_start, spiral_end) = (&phases[1].start, phases[1].end.state);
        let (x, y, radius) = (first[0] - EARTH.x, first[1], self.0.distance);
        let [inverse_axis, momentum] = mean_orbit(last);
        let axis = (-spiral_start.time).exp();
        let circular = (axis * MOON.mu).sqrt();
        values.copy_from_slice(&[
            // On the parking orbit, with no radial speed; the launcher's impulse.
            (x * x + y * y).sqrt() - radius,
            (x * first[2] + y * first[3]) / radius,
            (x * first[3] - y * first[2]) / radius + radius - self.0.speed(),
            // At an apsis, with the size and shape of the spiral's first orbit.
            ((last[0] - MOON.x) * last[2] + last[1] * last[3]) / circular,
            inverse_axis * axis - 1.0,
            momentum / circular
                - (-spiral_start.state[averaged::ECCENTRICITY].powi(2) + 1.0).sqrt(),
            // The same impulse and time in both phases; the flight time.
            spiral_start.state[averaged::IMPULSE] - last[IMPULSE],
            (spiral_start.state[averaged::TIME] - last[TIME]) * 0.1,
            spiral_end[averaged::TIME] - first[TIME],
        ]);
    }
}

/// Better rows, which `damping` holds near to `rows`.
pub(super) fn optimise(
    mission: &LowThrust,
    table: &SpiralTable,
    rows: &[Row],
    damping: f64,
    stop: &dyn Fn() -> bool,
) -> Option<Vec<Row>> {
    let LowThrust { craft, parking, .. } = mission;
    let (last, longest) = (rows.last()?, mission.max_days / DAYS);
    let nodes = nodes(craft, rows);
    let (span, log_inverse_axis) = (nodes.last()?.time, mean_shape(&last.state).0);
    let transfer = Phase::new(Cruise(*craft), nodes)
        .initial_state([FREE, FREE, FREE, FREE, 0.0..=0.0, FREE])
        .state_scales([1.0; 6])
        .control_bounds([FREE, FREE, 0.0..=1.0])
        .path_bounds([f64::NEG_INFINITY..=0.0, f64::NEG_INFINITY..=1.0])
        .duration(0.9 * span..=1.1 * span);
    let highest = log_inverse_axis.min(-averaged::interface_axis(mission).ln()) - 0.05;
    let spiral = averaged::phase(mission, table, last, rows[0].time + longest)
        .start_time(highest..=log_inverse_axis + 0.2);
    let mut ranges = [const { 0.0..=0.0 }; 9];
    let [_, _, launcher_impulse, .., flight_time] = &mut ranges;
    *launcher_impulse = 0.0..=parking.max_impulse - IMPULSE_MARGIN;
    *flight_time = 0.0..=longest;
    let problem = ControlProblem::new([transfer, spiral])
        .boundary(Links(*parking), ranges)
        .cost_scale(0.05)
        .damping(damping)
        .refine(MESH_ERROR)
        .max_refinements(1);
    let stop = |_: &Iteration| stop();
    let solver = Solver::default()
        .barrier(0.01)
        .tolerance(1e-6)
        .max_iterations(80);
    let solution = problem.solve(&solver.stop_when(&stop)).ok()?;
    if solution.violation > USABLE_VIOLATION {
        return None;
    }
    let row = |node: &Node| Row {
        time: node.state[TIME],
        state: std::array::from_fn(|index| node.state[index]),
        mass: 1.0 - node.state[IMPULSE] / craft.exhaust_speed,
        throttle: [node.control[0], node.control[1]],
    };
    Some(solution.phases[0].nodes().iter().map(row).collect())
}

/// Rows as nodes, with the regularised time by Simpson's rule.
fn nodes(craft: &Craft, rows: &[Row]) -> Vec<Node> {
    let mut regularised = 0.0;
    let node = |(before, row): (&Row, &Row)| {
        let step = row.time - before.time;
        let middle = [0, 1].map(|axis| {
            let bulge = (before.state[axis + 2] - row.state[axis + 2]) * step / 8.0;
            0.5 * (before.state[axis] + row.state[axis]) + bulge
        });
        regularised += step / 6.0
            * (time_scale(&before.state).recip()
                + 4.0 / time_scale(&middle)
                + time_scale(&row.state).recip());
        let ([x, y, vx, vy], [ux, uy]) = (row.state, row.throttle);
        let spent = (1.0 - row.mass) * craft.exhaust_speed;
        let control = [ux, uy, length(row.throttle) + TIP.sqrt()];
        Node::new(regularised, [x, y, vx, vy, spent, row.time], control)
    };
    rows[..1].iter().chain(rows).zip(rows).map(node).collect()
}
