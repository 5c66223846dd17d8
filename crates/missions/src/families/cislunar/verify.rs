//! Flies the rows again, and checks the launch and the arrival.

use periapse_astro_core::conic::Elements;
use periapse_astro_core::constants::DAY;
use periapse_astro_core::{Body, State};

use super::solution::Solution;
use crate::Result;
use crate::thrust::Row;
use crate::thrust::translunar::{Target, Transfer};
use crate::thrust::verify::Check;

/// How far an end may be from its orbit: km, km/s and degrees.
const TOLERANCES: [f64; 3] = [1.0, 1e-4, 0.05];
/// The seconds by which a date may pass its limit, for rounding.
const ROUNDING: f64 = 0.01;

pub(super) fn check(transfer: &Transfer, rows: Vec<Row>) -> Result<Solution> {
    let (first, last, [km, km_s, degrees]) = (rows[0], rows[rows.len() - 1], TOLERANCES);
    let mut check = Check::of(&transfer.world, &transfer.drive, &rows, transfer.coast)?;
    let mut at_most = |what: &str, value: f64, limit: f64, unit: &str| {
        check.require(value <= limit, || {
            format!("{what} is {value:.4} {unit}, above the limit of {limit}")
        });
    };

    let (parking, State { r, v }, window) = (&transfer.parking, first.state, transfer.window);
    let [perigee, apogee] = parking.apsides;
    let launcher_impulse =
        v.norm() - (2.0 * Body::EARTH.mu * apogee / (perigee * (perigee + apogee))).sqrt();
    let tilt = r.cross(&v).normalize().z.clamp(-1.0, 1.0).acos() - parking.inclination;
    at_most(
        "the launch's distance from its window",
        (window.start - first.time).max(first.time - window.end),
        ROUNDING,
        "s",
    );
    at_most(
        "the launch's distance from the parking orbit",
        (r.norm() - perigee).abs(),
        km,
        "km",
    );
    at_most(
        "the launch's radial speed",
        r.normalize().dot(&v).abs(),
        10.0 * km_s,
        "km/s",
    );
    at_most(
        "the error of the launch's inclination",
        tilt.abs().to_degrees(),
        degrees,
        "degrees",
    );
    at_most(
        "the launcher's impulse beyond its most",
        launcher_impulse.abs() - parking.max_impulse,
        km_s,
        "km/s",
    );
    at_most(
        "the error of the first mass",
        1e6 * (first.mass / transfer.mass - 1.0).abs(),
        1.0,
        "millionths",
    );
    let days = (last.time - first.time) / DAY;
    at_most(
        "the flight time",
        days - ROUNDING / DAY,
        transfer.max_seconds / DAY,
        "days",
    );

    let moon = transfer.world.moon_at(last.time);
    let lunar = State::new(last.state.r - moon.r, last.state.v - moon.v);
    let axes = transfer.lunar_axes(last.time);
    let arrival = Elements::from_state(Body::MOON.mu, &State::new(axes * lunar.r, axes * lunar.v))?;
    match &transfer.target {
        Target::Orbit {
            apsides,
            inclination,
        } => {
            let apolune = arrival.apoapsis().unwrap_or(f64::INFINITY);
            at_most(
                "the error of the perilune",
                (arrival.periapsis() - apsides[0]).abs(),
                km,
                "km",
            );
            at_most(
                "the error of the apolune",
                (apolune - apsides[1]).abs(),
                km,
                "km",
            );
            let tilt = inclination.map_or(0.0, |it| (arrival.inclination - it).abs());
            at_most(
                "the error of the inclination",
                tilt.to_degrees(),
                degrees,
                "degrees",
            );
        }
        Target::Path(path) => {
            let wanted = path.state_at(last.time)?;
            at_most(
                "the miss of the halo orbit",
                (last.state.r - wanted.r).norm(),
                km,
                "km",
            );
            at_most(
                "the miss of its velocity",
                (last.state.v - wanted.v).norm(),
                km_s,
                "km/s",
            );
        }
    }
    Ok(Solution {
        final_mass: last.mass,
        dv: transfer.drive.dv(first.mass, last.mass),
        launcher_impulse,
        days,
        arrival,
        defects: check.defects,
        lowest: check.lowest,
        failures: check.failures,
        rows,
    })
}
