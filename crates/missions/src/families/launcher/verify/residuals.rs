//! The two flights, compared.

use periapse_dynamics::ascent::{Launch, Programme, Vehicle};

use super::flight::{eccentricity_flown_on, repropagate};
use crate::Result;
use crate::families::launcher::model::{Goal, Model, Performance};
use crate::families::launcher::solution::Residuals;

/// How far the two flights may end apart, in km and km/s.
const ALTITUDE_TOLERANCE: f64 = 0.1;
const VELOCITY_TOLERANCE: f64 = 1e-4;
/// How far the speed and the losses may be from the ideal Δv, km/s.
const BUDGET_TOLERANCE: f64 = 1e-3;

/// Flies `launch` again. Gives the residuals, and each limit or tolerance that is broken.
pub fn check(
    model: &Model,
    vehicle: &Vehicle,
    programme: &Programme,
    launch: &Launch,
) -> Result<(Residuals, Vec<String>)> {
    let planned = Performance::of(&model.planet, launch).end;
    let mut flown = repropagate(model, vehicle, programme, launch.end.time)?;
    let is_circular = model.requirements.goal == Goal::Circular;
    if is_circular {
        flown.orbit.eccentricity = eccentricity_flown_on(model, vehicle, &flown.end)?;
    }
    let (end, lost) = (flown.end, launch.end.losses);
    let residuals = Residuals {
        altitude: (end.altitude - planned.altitude).abs(),
        velocity: (end.ahead - planned.ahead).hypot(end.climb - planned.climb),
        dv_budget: (end.speed() + lost.gravity + lost.drag + lost.steering - vehicle.ideal_dv())
            .abs(),
        eccentricity_flown_on: is_circular.then_some(flown.orbit.eccentricity),
    };
    let mut failures = model.requirements.failures(&flown);
    for (name, residual, tolerance) in [
        ("altitude_km", residuals.altitude, ALTITUDE_TOLERANCE),
        ("velocity_km_s", residuals.velocity, VELOCITY_TOLERANCE),
        ("dv_budget_km_s", residuals.dv_budget, BUDGET_TOLERANCE),
    ] {
        if residual.is_nan() || residual > tolerance {
            failures.push(format!(
                "the residual {name} is {residual:.1e}, over {tolerance:.0e}"
            ));
        }
    }
    Ok((residuals, failures))
}
