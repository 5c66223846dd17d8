//! A launch, checked, as text and as fields of `result.json`.

use std::fmt::Write;

use periapse_astro_core::constants::G0;
use periapse_dynamics::ascent::{Launch, Programme, Turning, Vehicle};
use serde_json::{Value, json};

use super::figures;
use crate::families::launcher::model::{Goal, Performance};
use crate::families::launcher::problem::{Launcher, Variable, early_end};
use crate::families::launcher::verify;
use crate::search::point::outside;
use crate::{Report, Result};
use periapse_optim::Problem;

/// How far the two flights may end apart, in km and km/s.
const ALTITUDE_TOLERANCE: f64 = 0.1;
const VELOCITY_TOLERANCE: f64 = 1e-4;
/// How far the speed and the losses may be from the ideal Δv, km/s.
const BUDGET_TOLERANCE: f64 = 1e-3;

pub fn report(launcher: &Launcher, x: &[f64]) -> Result<Report> {
    let (vehicle, programme) = launcher.design.at(x)?;
    let (launch, samples) = launcher.ascent()?.trace(&vehicle, &programme)?;
    let mut report = Report::new(0.0, early_end(&launch).into_iter().collect());
    match launcher.model.requirements.goal {
        Goal::Momentum => report.name_objective("final momentum", "kg m/s"),
        Goal::Circular => report.name_objective("altitude of the periapsis", "km"),
        Goal::Escape => report.name_objective("C3", "km²/s²"),
    }
    describe_design(launcher, x, &vehicle, &mut report);
    if report.failures.is_empty() {
        let performance = Performance::of(&launcher.model.planet, &launch);
        report.objective = launcher.model.requirements.objective(&performance);
        describe_flight(launcher, &vehicle, &launch, &mut report);
        describe_goal(launcher, &performance, &mut report);
        if let Err(cause) = check(launcher, &vehicle, &programme, &launch, &mut report) {
            report
                .failures
                .push(format!("the second flight failed: {cause}"));
        }
    }
    report.failures.extend(outside(launcher.bounds(), x));
    for failure in &report.failures {
        let _ = writeln!(report.summary, "failure    {failure}");
    }
    figures::add(&launcher.model.planet, &samples, &mut report);
    Ok(report)
}

fn check(
    launcher: &Launcher,
    vehicle: &Vehicle,
    programme: &Programme,
    launch: &Launch,
    report: &mut Report,
) -> Result<()> {
    let planned = Performance::of(&launcher.model.planet, launch).end;
    let mut flown = verify::repropagate(&launcher.model, vehicle, programme, launch.end.time)?;
    if launcher.model.requirements.goal == Goal::Circular {
        let eccentricity = verify::eccentricity_flown_on(&launcher.model, vehicle, &flown.end)?;
        flown.orbit.eccentricity = eccentricity;
        report.set("eccentricity_flown_on", eccentricity);
        let _ = writeln!(
            report.summary,
            "flown on   eccentricity at most {eccentricity:.6} for an orbit"
        );
    }
    report
        .failures
        .extend(launcher.model.requirements.failures(&flown));

    let (end, lost) = (flown.end, launch.end.losses);
    let altitude = (end.altitude - planned.altitude).abs();
    let velocity = (end.ahead - planned.ahead).hypot(end.climb - planned.climb);
    let budget =
        (end.speed() + lost.gravity + lost.drag + lost.steering - vehicle.ideal_dv()).abs();
    for (name, residual, tolerance) in [
        ("altitude_km", altitude, ALTITUDE_TOLERANCE),
        ("velocity_km_s", velocity, VELOCITY_TOLERANCE),
        ("dv_budget_km_s", budget, BUDGET_TOLERANCE),
    ] {
        if residual.is_nan() || residual > tolerance {
            report.failures.push(format!(
                "the residual {name} is {residual:.1e}, over {tolerance:.0e}"
            ));
        }
    }
    let residuals =
        json!({"altitude_km": altitude, "velocity_km_s": velocity, "dv_budget_km_s": budget});
    report.set("residuals", residuals);
    let _ = writeln!(
        report.summary,
        "residuals  altitude {altitude:.1e} km, velocity {velocity:.1e} km/s, Δv budget {budget:.1e} km/s"
    );
    Ok(())
}

fn describe_design(launcher: &Launcher, x: &[f64], vehicle: &Vehicle, report: &mut Report) {
    let (design, mut stages) = (&launcher.design, Vec::new());
    let _ = writeln!(report.summary, "payload    {:.0} kg", vehicle.payload());
    for (name, stage) in design.names.iter().zip(vehicle.stages()) {
        let burn = stage.propellant / stage.mass_flow;
        let _ = writeln!(
            report.summary,
            "stage      {name}: {:.0} kg of propellant, for {burn:.1} s of full thrust",
            stage.propellant
        );
        stages
            .push(json!({"name": name, "propellant_kg": stage.propellant, "full_thrust_s": burn}));
    }
    if let Some((index, last)) = design.burn_share().zip(vehicle.stages().last()) {
        let unburnt = last.propellant * (x[index].recip() - 1.0);
        let _ = writeln!(
            report.summary,
            "cut-off    the last stage stops with another {unburnt:.0} kg of propellant unburnt"
        );
        report.set("unburnt_propellant_kg", unburnt);
    }
    let mut steering = serde_json::Map::new();
    for (variable, &value) in design.variables.iter().zip(x) {
        if !matches!(variable, Variable::Propellant(_)) {
            let _ = writeln!(report.summary, "steering   {} = {value:.4}", variable.key());
            steering.insert(variable.key().to_owned(), value.into());
        }
    }
    report.set("payload_kg", vehicle.payload());
    report.set("stages", stages);
    report.set("steering", Value::Object(steering));
}

fn describe_flight(launcher: &Launcher, vehicle: &Vehicle, launch: &Launch, report: &mut Report) {
    let (end, lost, ideal) = (&launch.end, launch.end.losses, vehicle.ideal_dv());
    let (pressure, acceleration) = (
        launch.peak_dynamic_pressure_pa / 1e3,
        launch.peak_acceleration / G0,
    );
    let angle = end.flight_path_angle.to_degrees();
    let _ = writeln!(
        report.summary,
        "end        after {:.1} s: {:.1} km up, {:.4} km/s at {angle:.2}°, {:.0} kg\n\
         peaks      {pressure:.1} kPa, {acceleration:.2} g\n\
         Δv         {ideal:.4} km/s ideal; {:.4} lost to gravity, {:.4} to drag, {:.4} to steering",
        end.time, end.altitude, end.speed, end.mass, lost.gravity, lost.drag, lost.steering,
    );
    if launcher.model.turning == Turning::Dictated {
        let _ = writeln!(
            report.summary,
            "dictated   for comparison only: this path needs {:.3} km/s that no engine gives",
            lost.unpaid
        );
    }
    let end = json!({
        "time_s": end.time,
        "downrange_km": end.downrange,
        "altitude_km": end.altitude,
        "speed_km_s": end.speed,
        "flight_path_angle_deg": angle,
        "mass_kg": end.mass,
    });
    report.set("end", end);
    report.set("peak_dynamic_pressure_kpa", pressure);
    report.set("peak_acceleration_g", acceleration);
    report.set("ideal_dv_km_s", ideal);
    report.set("unpaid_dv_km_s", lost.unpaid);
    report.set(
        "losses_km_s",
        json!({"gravity": lost.gravity, "drag": lost.drag, "steering": lost.steering}),
    );
}

fn describe_goal(
    launcher: &Launcher,
    Performance { orbit, .. }: &Performance,
    report: &mut Report,
) {
    let line = match (launcher.model.requirements.goal, orbit.apoapsis) {
        (Goal::Momentum, _) => format!("momentum   {:.5e} kg m/s", report.objective),
        (Goal::Circular, Some(apoapsis)) => {
            format!("orbit      {:.1} by {apoapsis:.1} km", orbit.periapsis)
        }
        (_, Some(apoapsis)) => format!(
            "energy     C3 {:.3} km²/s²: it does not escape, but orbits at {:.1} by {apoapsis:.1} km",
            orbit.c3, orbit.periapsis
        ),
        (_, None) => format!(
            "energy     C3 {:.3} km²/s²: it escapes at {:.4} km/s",
            orbit.c3,
            orbit.c3.sqrt()
        ),
    };
    let _ = writeln!(report.summary, "{line}");
    let orbit = json!({
        "c3_km2_s2": orbit.c3,
        "eccentricity": orbit.eccentricity,
        "periapsis_altitude_km": orbit.periapsis,
        "apoapsis_altitude_km": orbit.apoapsis,
        "escapes": orbit.apoapsis.is_none(),
    });
    report.set("orbit", orbit);
}
