//! From nodes, which meet the dynamics only to the mesh's error, to one unbroken flight.
//!
//! The path is unstable, so its throttles cannot be flown as they are. A linear-quadratic regulator
//! holds the flight to the nodes, and the throttles that it gives are the ones that are kept.
//!
//! In the terms of [`lqr`], the error is that of the state and the throttle at a node, and the
//! control is the throttle at the next node. The constants are empirical.

use nalgebra::{Matrix6, Vector2, Vector6};
use periapse_astro_core::simd::Real;
use periapse_dynamics::feedback::lqr::{self, Interval};
use periapse_dynamics::integrate::{Model, RungeKutta};

use crate::families::lunar::model::design::Transfer;
use crate::families::lunar::model::flight::{Knot, Row};
use crate::families::lunar::model::{Craft, MODEL, MOON, length};
use crate::families::lunar::problem::low_thrust::LowThrust;

/// A throttle under this share of the largest is taken for none.
const IDLE: f64 = 3e-4;
/// A stored time or throttle has no more decimals than it needs.
const TIME_STEPS: f64 = 1e7;
const THROTTLE_STEPS: f64 = 1e6;
/// The weight of a squared relative error of the state, over that of a squared change of the
/// throttle in a burn. In a coast the change is dearer, since all of it is spent. A
/// higher weight on the error keeps nearer to the nodes, on more propellant.
const ERROR_WEIGHT: f64 = 1e3;
const COAST_WEIGHT: f64 = 1e3;
/// For the transition matrices, which only set the gains and so need few digits.
const INTEGRATOR: RungeKutta = RungeKutta::dop853().tolerance(1e-8);

/// The launch and the throttles that fly nearest to the states of `rows`.
pub(super) fn transfer(mission: &LowThrust, rows: &[Row]) -> Option<Transfer> {
    let LowThrust { craft, parking, .. } = mission;
    let largest = rows
        .iter()
        .map(|row| length(row.throttle))
        .fold(0.0, f64::max);
    let on_time = |row: &Row| Row {
        time: (row.time * TIME_STEPS).round() / TIME_STEPS,
        ..*row
    };
    let mut nodes: Vec<Row> = rows.iter().map(on_time).collect();
    nodes.dedup_by_key(|node| node.time);

    let launch = parking.launch(nodes.first()?.time, &nodes[0].state);
    let mut row = Row::first(parking, &launch);
    let mut knots = vec![row.knot()];
    let intervals = nodes
        .array_windows()
        .map(|[node, next]| interval(craft, node, next, largest));
    let laws = lqr::feedback(&intervals.collect::<Option<Vec<_>>>()?);
    for ([node, next], law) in nodes.array_windows().zip(laws) {
        let throttle = Vector2::from(next.throttle) - law.correction(&error(&row, node));
        let shortened = |part: f64| (part * THROTTLE_STEPS).trunc() / THROTTLE_STEPS;
        let knot = match throttle.norm() > IDLE * largest {
            true => Knot {
                time: next.time,
                throttle: throttle.cap_magnitude(1.0).map(shortened).into(),
            },
            false => Knot::off(next.time),
        };
        row = craft.propagate(row, [knot], &mut |_| ()).ok()?;
        knots.push(knot);
    }
    knots.push(Knot::off(row.time));
    Some(Transfer { launch, knots })
}

/// How far the state and the throttle are from those of a node.
fn error(row: &Row, node: &Row) -> Vector6<f64> {
    let values = |row: &Row| Vector6::from_iterator(row.state.into_iter().chain(row.throttle));
    values(row) - values(node)
}

/// The flight from one node to the next, with the mass as planned. Its state is the position and
/// the velocity, then the throttles at both ends, which are constant.
struct Segment<'a> {
    acceleration: f64,
    ends: [&'a Row; 2],
}

impl Model<8> for Segment<'_> {
    #[inline(always)]
    fn derivative<R: Real>(
        &self,
        time: R,
        &[x, y, vx, vy, ux, uy, next_ux, next_uy]: &[R; 8],
    ) -> [R; 8] {
        let [node, next] = self.ends;
        let share = (time - node.time) / (next.time - node.time);
        let push = (share * (next.mass - node.mass) + node.mass).recip() * self.acceleration;
        let [_, _, ax, ay] = MODEL.derivative(time, &[x, y, vx, vy]);
        let ax = ax + (ux + share * (next_ux - ux)) * push;
        let ay = ay + (uy + share * (next_uy - uy)) * push;
        let zero = time.constant(0.0);
        [vx, vy, ax, ay, zero, zero, zero, zero]
    }
}

/// From `node` to `next`, with the next throttle as its control.
fn interval(craft: &Craft, node: &Row, next: &Row, largest: f64) -> Option<Interval<6, 2>> {
    let reached = craft.propagate(*node, [next.knot()], &mut |_| ()).ok()?;
    let segment = Segment {
        acceleration: craft.acceleration,
        ends: [node, next],
    };
    let ([x, y, vx, vy], [ux, uy], [next_ux, next_uy]) = (node.state, node.throttle, next.throttle);
    let start = [x, y, vx, vy, ux, uy, next_ux, next_uy];
    let transition = INTEGRATOR
        .transition(&segment, node.time, start, next.time)
        .ok()?;
    // The next error holds the next throttle, and not this one.
    let jacobian = transition.matrix.remove_fixed_rows::<2>(4);
    let near = MOON.distance(&next.state).min(1.0).powi(-2);
    Some(Interval {
        defect: error(&reached, next),
        a: jacobian.fixed_columns::<6>(0).into(),
        b: jacobian.fixed_columns::<2>(6).into(),
        state_weight: Matrix6::from_diagonal(&Vector6::new(near, near, 1.0, 1.0, 0.0, 0.0))
            * ERROR_WEIGHT,
        control_weight: Some((largest / length(next.throttle)).min(COAST_WEIGHT)),
    })
}
