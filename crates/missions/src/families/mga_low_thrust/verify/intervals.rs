//! Flies each row to the next by another integrator:
//!
//!   r̈ = −μ r/‖r‖³ + T(t)/m,   ṁ = −‖T(t)‖/c(r)
//!
//! for a thrust T that is linear in time, and the exhaust speed c of the thrusters that run.

use periapse_astro_core::Vector3;
use periapse_astro_core::constants::DAY;

use crate::Result;
use crate::families::mga_low_thrust::model::Engine;
use crate::patched::verify::INTEGRATOR;
use crate::patched::{Plan, Sample, Verification};
use crate::thrust::Row;

/// The most that the defects may sum to: km, km/s, and a share of the mass.
const MAX_DEFECTS: [f64; 3] = [10.0, 1e-3, 1e-6];
/// The share by which the thrust may pass the most, and by which a row may be off the distance of a switch.
const ROUNDING: f64 = 1e-6;

/// Adds the path and any failure to `out`. Gives the sums of the defects, and the engine's Δv.
pub(super) fn fly(
    plan: &Plan,
    engine: &Engine,
    rows: &[Row],
    out: &mut Verification,
) -> Result<([f64; 2], f64)> {
    let (mut defects, mut dv) = ([0.0; 3], 0.0);
    for leg in rows.chunk_by(|a, b| a.leg == b.leg) {
        let mut fail = |is_wrong: bool, what: &str| {
            out.failures
                .extend(is_wrong.then(|| format!("leg {} {what}", leg[0].leg + 1)));
        };
        let most = |row: &Row| {
            let distance = row.state.r.norm();
            let sides = [1.0 - ROUNDING, 1.0 + ROUNDING]
                .map(|it| engine.with_running(engine.running(it * distance), distance)[0]);
            sides[0].max(sides[1]) * (1.0 + ROUNDING)
        };
        fail(
            leg.iter().any(|row| row.thrust.norm() > most(row)),
            "has more thrust than the engine gives",
        );
        let [first, last] = plan.legs[leg[0].leg]
            .coast_days
            .map(|days| days * DAY - 1e-3);
        let may_thrust = leg[0].time + first..=leg[leg.len() - 1].time - last;
        let is_early =
            |row: &Row| row.thrust != Vector3::zeros() && !may_thrust.contains(&row.time);
        fail(leg.iter().any(is_early), "has thrust in a forced coast");
        fail(
            leg.iter()
                .any(|row| row.state.r.norm() < plan.centre_radius),
            "passes through the centre",
        );
        fail(
            !leg.is_sorted_by(|a, b| a.time <= b.time),
            "goes back in time",
        );

        let sample = |row: &Row| Sample {
            leg: row.leg,
            time: row.time,
            state: row.state,
        };
        let mut sampled = sample(&leg[0]);
        out.path.push(sampled);
        for [from, to] in leg.windows(2).map(|pair| [&pair[0], &pair[1]]) {
            let [x, y, z, vx, vy, vz, mass] = cross(plan.centre_mu, engine, from, to)?;
            defects[0] += (Vector3::new(x, y, z) - to.state.r).norm();
            defects[1] += (Vector3::new(vx, vy, vz) - to.state.v).norm();
            defects[2] += (mass / to.mass - 1.0).abs();
            dv += 1e-3 * (from.thrust + to.thrust).norm() / (from.mass + to.mass)
                * (to.time - from.time);
            if to.time - sampled.time > 1.0 {
                sampled = sample(to);
                out.path.push(sampled);
            }
        }
    }
    if !defects
        .iter()
        .zip(MAX_DEFECTS)
        .all(|(sum, most)| *sum <= most)
    {
        let [position, velocity, mass] = defects;
        out.failures.push(format!(
            "the rows' defects sum to {position:.3e} km, {velocity:.3e} km/s and {mass:.1e} of the mass"
        ));
    }
    Ok(([defects[0], defects[1]], dv))
}

fn cross(mu: f64, engine: &Engine, from: &Row, to: &Row) -> Result<[f64; 7]> {
    let (r, v, seconds) = (from.state.r, from.state.v, to.time - from.time);
    let start = [r.x, r.y, r.z, v.x, v.y, v.z, from.mass];
    if seconds <= 0.0 {
        return Ok(start);
    }
    let running = engine.running(0.5 * (r.norm() + to.state.r.norm())).max(1);
    let rates = |time: f64, &[x, y, z, vx, vy, vz, mass]: &[f64; 7]| {
        let (r, thrust) = (
            Vector3::new(x, y, z),
            from.thrust.lerp(&to.thrust, time / seconds),
        );
        let a = thrust / (1e3 * mass) - r * (mu / r.norm().powi(3));
        let [full, flow] = engine.with_running(running, r.norm());
        [vx, vy, vz, a.x, a.y, a.z, -flow * thrust.norm() / full]
    };
    Ok(INTEGRATOR.integrate(rates, 0.0, start, seconds)?)
}
