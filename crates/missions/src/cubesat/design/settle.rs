//! From nodes, which meet the dynamics only to the mesh's error, to one unbroken flight.

use crate::cubesat::flight::{Knot, OFF, Row};
use crate::cubesat::low_thrust::LowThrust;
use crate::cubesat::model::{Launch, length};
use crate::cubesat::newton::Newton;
use crate::cubesat::plan::Transfer;

/// A throttle under this share of the largest is the solver's way of saying zero.
const IDLE: f64 = 1e-3;
/// A stored time or throttle has no more decimals than it needs.
const TIME_STEPS: f64 = 1e7;
const THROTTLE_STEPS: f64 = 1e6;
/// The flight is brought to so many nodes in turn, each further on, since its errors grow.
const WAYPOINTS: usize = 8;

/// Moves α and β, whose effects grow as those of any early error do, and so can cancel them.
const FOLLOW: Newton<2> = Newton {
    scales: [0.01, 0.001],
    probe: 1e-8,
    tolerance: 1e-7,
    iterations: 4,
};

/// The throttles of `rows`, and the launch with which they fly nearest to the rows' states.
pub(super) fn transfer(mission: &LowThrust, rows: &[Row]) -> Option<Transfer> {
    let LowThrust { craft, parking, .. } = mission;
    let mut knots = knots(rows);
    let mut launch = parking.launch(knots.first()?.time, &rows[0].state);
    for waypoint in 1..=WAYPOINTS {
        let index = waypoint * (rows.len() - 1) / WAYPOINTS;
        let at = |[bearing, speed_ratio]: [f64; 2]| Launch { bearing, speed_ratio, ..launch };
        let miss = |values| {
            let first = Row::first(parking, &at(values));
            let end = craft.fly(first, knots[..=index].iter().copied(), &mut |_| ()).ok()?;
            Some([0, 1, 2, 3].map(|axis| end.state[axis] - rows[index].state[axis]))
        };
        let (found, left) = FOLLOW.least(miss, [launch.bearing, launch.speed_ratio])?;
        if crate::cubesat::lab("V", 0.0) > 0.0 { eprint!(" {left:.0e}"); } // LAB
        launch = at(found);
    }
    knots.last_mut()?.throttle = OFF;
    let is_needed = |index: &usize| {
        let around = &knots[index.saturating_sub(1)..knots.len().min(index + 2)];
        index + 1 == knots.len() || around.iter().any(|knot| knot.throttle != OFF)
    };
    Some(Transfer {
        launch,
        knots: (0..knots.len()).filter(is_needed).map(|index| knots[index]).collect(),
    })
}

fn knots(rows: &[Row]) -> Vec<Knot> {
    let largest = rows.iter().map(|row| length(row.throttle)).fold(0.0, f64::max);
    let knot = |row: &Row| {
        let size = length(row.throttle);
        let shortened = |part: f64| (part / size.max(1.0) * THROTTLE_STEPS).trunc() / THROTTLE_STEPS;
        Knot {
            time: (row.time * TIME_STEPS).round() / TIME_STEPS,
            throttle: if size > IDLE * largest { row.throttle.map(shortened) } else { OFF },
        }
    };
    rows.iter().map(knot).collect()
}
