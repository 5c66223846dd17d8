//! From nodes, which meet the dynamics only to the mesh's error, to one unbroken flight.
//!
//! The path is unstable, so its throttles cannot be flown as they are. A linear-quadratic regulator
//! holds the flight to the nodes, and the throttles that it gives are the ones that are kept.
//!
//! In the terms of [`lqr`], the error is that of the state and the throttle at a node, and the
//! control is the throttle at the next node. The constants are empirical.

use nalgebra::{Matrix6, Matrix6x2, Vector2, Vector6};
use periapse_dynamics::feedback::lqr::{self, Interval};

use crate::families::lunar::model::design::Transfer;
use crate::families::lunar::model::flight::{Knot, Row};
use crate::families::lunar::model::{Craft, MOON, length};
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
const DIFFERENCE_STEP: f64 = 1e-8;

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

/// From `node` to `next`, with the next throttle as its control.
fn interval(craft: &Craft, node: &Row, next: &Row, largest: f64) -> Option<Interval<6, 2>> {
    let flown =
        |from: Row, to: Knot| Some(error(&craft.propagate(from, [to], &mut |_| ()).ok()?, next));
    let defect = flown(*node, next.knot())?;
    let mut jacobian = [Vector6::zeros(); 8];
    for (index, column) in jacobian.iter_mut().enumerate() {
        let (mut from, mut to) = (*node, next.knot());
        let mut inputs = from
            .state
            .iter_mut()
            .chain(&mut from.throttle)
            .chain(&mut to.throttle);
        *inputs.nth(index)? += DIFFERENCE_STEP;
        *column = (flown(from, to)? - defect) / DIFFERENCE_STEP;
    }
    let near = MOON.distance(&next.state).min(1.0).powi(-2);
    Some(Interval {
        defect,
        a: Matrix6::from_columns(&jacobian[..6]),
        b: Matrix6x2::from_columns(&jacobian[6..]),
        state_weight: Matrix6::from_diagonal(&Vector6::new(near, near, 1.0, 1.0, 0.0, 0.0))
            * ERROR_WEIGHT,
        control_weight: Some((largest / length(next.throttle)).min(COAST_WEIGHT)),
    })
}
