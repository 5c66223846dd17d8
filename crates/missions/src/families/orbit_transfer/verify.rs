//! Flies the rows again with no averaging, and checks their two ends.

use std::f64::consts::{PI, TAU};

use periapse_astro_core::conic::Elements;
use periapse_astro_core::constants::DAY;
use periapse_astro_core::frame::perifocal;

use super::model::Transfer;
use super::solution::Solution;
use crate::Result;
use crate::thrust::Row;
use crate::thrust::spiral::Orbit;
use crate::thrust::verify::Check;

/// How far an end may be from its orbit: a share of the semi-major axis, an eccentricity, or radians.
const TOLERANCE: f64 = 2e-5;
/// And from its true anomaly, in radians.
const ANOMALY: f64 = 1e-3;
/// The km by which the periapsis may be below its limit.
const BELOW: f64 = 1.0;

pub(super) fn check(transfer: &Transfer, rows: Vec<Row>) -> Result<Solution> {
    let (mu, first, last) = (transfer.centre.mu, rows[0], rows[rows.len() - 1]);
    let mut check = Check::of(&transfer.world, &transfer.drive, &rows, 0.0)?;
    let elements = [
        Elements::from_state(mu, &first.state)?,
        Elements::from_state(mu, &last.state)?,
    ];
    for ((end, orbit), reached) in ["start", "end"]
        .into_iter()
        .zip(&transfer.orbits)
        .zip(&elements)
    {
        for (name, miss, most) in misses(orbit, reached) {
            check.require(miss <= most, || {
                format!("the {end} misses its {name} by {miss:.1e}")
            });
        }
    }
    let is_ours = (first.time - transfer.start).abs() < 1e-3
        && (first.mass / transfer.mass - 1.0).abs() < 1e-9;
    check.require(is_ours, || {
        "the first row has not the epoch and the mass of the plan".to_owned()
    });
    let (days, allowed) = ((last.time - first.time) / DAY, transfer.max_seconds / DAY);
    check.require(days <= allowed, || {
        format!("it takes {days} days, above the limit of {allowed}")
    });
    let periapsis =
        |row: &Row| Elements::from_state(mu, &row.state).map_or(0.0, |it| it.periapsis());
    let lowest = rows.iter().map(periapsis).fold(f64::INFINITY, f64::min);
    let below = transfer.lowest.map_or(0.0, |it| it - lowest);
    check.require(below <= BELOW, || {
        format!("the periapsis goes {below:.1} km below its limit")
    });
    Ok(Solution {
        days,
        propellant: first.mass - last.mass,
        dv: transfer.drive.dv(first.mass, last.mass),
        revolutions: rows
            .array_windows()
            .map(|[a, b]| a.state.r.angle(&b.state.r))
            .sum::<f64>()
            / TAU,
        elements,
        defects: check.defects,
        lowest,
        failures: check.failures,
        rows,
    })
}

/// Each miss, and the most that it may be. An angle counts for as much as it moves the orbit, so a circle has any
/// argument of periapsis, and an equatorial orbit any node.
fn misses(orbit: &Orbit, reached: &Elements) -> [(&'static str, f64, f64); 6] {
    let off = |wanted: Option<f64>, value: f64| wanted.map_or(0.0, |it| (value - it).abs());
    let turn = |wanted: Option<f64>, value: f64| {
        wanted.map_or(0.0, |it| ((value - it + PI).rem_euclid(TAU) - PI).abs())
    };
    let (e, sin_i) = (reached.eccentricity, reached.inclination.sin());
    let own = perifocal(
        reached.inclination,
        reached.node,
        reached.argument_of_periapsis,
    );
    // Where the angles of the orbit would put its periapsis, if they are enough to say.
    let node = orbit
        .node
        .or((sin_i > 100.0 * TOLERANCE).then_some(reached.node));
    let apse = node
        .zip(orbit.argument_of_periapsis)
        .map(|(node, it)| perifocal(reached.inclination, node, it));
    let shift = apse.map(|it| {
        own.column(0)
            .dot(&it.column(1))
            .atan2(own.column(0).dot(&it.column(0)))
    });
    let anomaly = shift.or((e > 1e-2).then_some(0.0)).map_or(0.0, |it| {
        turn(orbit.true_anomaly, reached.true_anomaly + it)
    });
    [
        (
            "semi-major axis",
            off(
                orbit.semi_major_axis.map(f64::ln),
                reached.semi_major_axis().ln(),
            ),
            TOLERANCE,
        ),
        ("eccentricity", off(orbit.eccentricity, e), TOLERANCE),
        (
            "inclination",
            off(orbit.inclination, reached.inclination),
            TOLERANCE,
        ),
        ("node", sin_i * turn(orbit.node, reached.node), TOLERANCE),
        (
            "argument of periapsis",
            e * shift.map_or(0.0, f64::abs),
            TOLERANCE,
        ),
        ("true anomaly", anomaly, ANOMALY),
    ]
}
