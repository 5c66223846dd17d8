//! A launch, checked, as text and as fields of `result.json`.

use std::fmt::Write;

use periapse_astro_core::constants::G0;
use periapse_dynamics::ascent::Turning;
use serde_json::{Value, json};

use super::figures;
use crate::Report;
use crate::families::launcher::model::{Goal, Model, Orbit};
use crate::families::launcher::plan::Variable;
use crate::families::launcher::problem::{Design, Launcher};
use crate::families::launcher::solution::{Residuals, Solution};

pub fn report(Launcher { model, design }: &Launcher, solution: &Solution) -> Report {
    let mut report = Report::new(solution.objective, solution.failures.clone());
    match model.requirements.goal {
        Goal::Momentum => report.name_objective("final momentum", "kg m/s"),
        Goal::Circular => report.name_objective("altitude of the periapsis", "km"),
        Goal::Escape => report.name_objective("C3", "km²/s²"),
    }
    describe_design(design, solution, &mut report);
    if let Some(orbit) = &solution.orbit {
        describe_flight(model, solution, &mut report);
        describe_goal(model.requirements.goal, orbit, &mut report);
    }
    if let Some(residuals) = solution.residuals {
        describe_residuals(residuals, &mut report);
    }
    for failure in &solution.failures {
        let _ = writeln!(report.summary, "failure    {failure}");
    }
    figures::add(&model.planet, &solution.samples, &mut report);
    report
}

fn describe_residuals(residuals: Residuals, report: &mut Report) {
    if let Some(eccentricity) = residuals.eccentricity_flown_on {
        report.set("eccentricity_flown_on", eccentricity);
        let _ = writeln!(
            report.summary,
            "flown on   eccentricity at most {eccentricity:.6} for an orbit"
        );
    }
    let (altitude, velocity, budget) =
        (residuals.altitude, residuals.velocity, residuals.dv_budget);
    let residuals =
        json!({"altitude_km": altitude, "velocity_km_s": velocity, "dv_budget_km_s": budget});
    report.set("residuals", residuals);
    let _ = writeln!(
        report.summary,
        "residuals  altitude {altitude:.1e} km, velocity {velocity:.1e} km/s, Δv budget {budget:.1e} km/s"
    );
}

fn describe_design(design: &Design, Solution { vehicle, x, .. }: &Solution, report: &mut Report) {
    let mut stages = Vec::new();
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

fn describe_flight(model: &Model, solution: &Solution, report: &mut Report) {
    let (vehicle, launch) = (&solution.vehicle, &solution.launch);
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
    if model.turning == Turning::Dictated {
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

fn describe_goal(goal: Goal, orbit: &Orbit, report: &mut Report) {
    let line = match (goal, orbit.apoapsis_altitude) {
        (Goal::Momentum, _) => format!("momentum   {:.5e} kg m/s", report.objective),
        (Goal::Circular, Some(apoapsis)) => {
            format!(
                "orbit      {:.1} by {apoapsis:.1} km",
                orbit.periapsis_altitude
            )
        }
        (_, Some(apoapsis)) => format!(
            "energy     C3 {:.3} km²/s²: it does not escape, but orbits at {:.1} by {apoapsis:.1} km",
            orbit.c3, orbit.periapsis_altitude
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
        "periapsis_altitude_km": orbit.periapsis_altitude,
        "apoapsis_altitude_km": orbit.apoapsis_altitude,
        "escapes": orbit.apoapsis_altitude.is_none(),
    });
    report.set("orbit", orbit);
}
