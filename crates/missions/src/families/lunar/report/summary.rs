//! The table and the fields of each kind of transfer, with its figures and its file.

use std::f64::consts::FRAC_PI_2;
use std::fmt::Write;

use serde_json::json;

use super::figures;
use super::portrait::Portrait;
use crate::families::lunar::model::flight::Row;
use crate::families::lunar::model::{Craft, DAYS, Launch};
use crate::families::lunar::problem::patch::Patching;
use crate::families::lunar::problem::tube::Tube;
use crate::families::lunar::solution::{Arrival, Capture, Descent, Trajectory};
use crate::families::lunar::verify::Insertion;
use crate::output::csv;
use crate::{Report, Result};

/// The Jacobi constant of the manifold that is drawn behind a transfer that used none.
const DRAWN_JACOBI: f64 = 3.15;

/// `patching` is the problem that gave the coast, if it came from the manifolds.
pub(crate) fn of(flown: &Trajectory, patching: Option<&Patching>) -> Result<Report> {
    let Trajectory {
        rows,
        craft,
        verification,
        ..
    } = flown;
    let mut report = Report::new(f64::NAN, flown.failures.clone());
    report.set("flight_days", flown.days);
    report.set("launcher_impulse_km_s", flown.launcher_impulse_km_s);
    let [earth, moon] = verification.lowest_km;
    let residuals = json!({
        "position_defects_km": verification.position_defects_km,
        "velocity_defects_m_s": verification.velocity_defects_m_s,
        "mass_defects_kg": verification.mass_defects * craft.mass_kg,
        "lowest_earth_altitude_km": earth,
        "lowest_moon_altitude_km": moon,
    });
    report.set("residuals", residuals);
    report.add_file("trajectory.csv", table(rows, craft));
    match &flown.arrival {
        Arrival::Impulse(insertion) => add_impulse(&mut report, flown, insertion),
        Arrival::Capture(capture) => add_capture(&mut report, flown, capture, patching)?,
        Arrival::Spiral(descent) => add_spiral(&mut report, flown, descent, patching)?,
    }
    let _ = writeln!(
        report.summary,
        "lowest     {earth:.0} km over Earth, {moon:.0} km over the Moon\n\
         defects    {:.1e} km and {:.1e} m/s, summed over {} intervals",
        verification.position_defects_km,
        verification.velocity_defects_m_s,
        rows.len() - 1,
    );
    Ok(report)
}

fn add_impulse(report: &mut Report, flown: &Trajectory, insertion: &Insertion) {
    report.objective = flown.total_dv_km_s();
    report.summary = format!(
        "departure  {:.4} km/s, with {}\n\
         arrival    {:.4} km/s on day {:.1}, {:.3} km over the Moon\n\
         total      {:.4} km/s\n",
        flown.launcher_impulse_km_s,
        describe(&flown.launch),
        insertion.impulse_km_s,
        flown.days,
        insertion.altitude_km,
        report.objective,
    );
    report.name_objective("total Δv", "km/s");
    report.name_objective("miss of the perilune", "km");
    report.set("arrival_impulse_km_s", insertion.impulse_km_s);
    report.set("perilune_distance_km", insertion.distance_km);
    report.set("miss_km", insertion.miss_km);
    figures::add_paths(report, &flown.rows, &[]);
}

fn add_capture(
    report: &mut Report,
    flown: &Trajectory,
    capture: &Capture,
    patching: Option<&Patching>,
) -> Result<()> {
    let patched = &capture.patched;
    report.objective = flown.days;
    report.summary = format!(
        "departure  {:.4} km/s, with {}\n\
         patch      on the section at {:.1}°, with no impulse; the patched path takes {:.1} days\n\
         capture    on day {:.1}, {:.0} km over the Moon, with an energy of {:.4} km²/s²\n",
        flown.launcher_impulse_km_s,
        describe(&flown.launch),
        patched.point.section.to_degrees(),
        patched.days,
        flown.days,
        capture.altitude_km,
        capture.energy_km2_s2,
    );
    report.name_objective("time to capture", "days");
    report.set("patched_days", patched.days);
    report.set("perilune_altitude_km", capture.altitude_km);
    report.set("lunar_energy_km2_s2", capture.energy_km2_s2);
    if let Some(patching) = patching {
        let portrait = Portrait::new(patching, patched)?;
        figures::add_paths(report, &flown.rows, &portrait.inner_tube);
        portrait.add_to(report);
    }
    Ok(())
}

fn add_spiral(
    report: &mut Report,
    flown: &Trajectory,
    descent: &Descent,
    patching: Option<&Patching>,
) -> Result<()> {
    let Trajectory {
        rows, craft, days, ..
    } = flown;
    let (first, last) = (rows[0], rows[rows.len() - 1]);
    let ([transfer_dv, spiral_dv], [perilune, apolune]) = (descent.dv_km_s, descent.altitudes_km);
    let transfer_days = (rows[descent.first_row].time - first.time) * DAYS;
    let propellant = (first.mass - last.mass) * craft.mass_kg;
    report.objective = last.mass;
    report.summary = format!(
        "departure  {:.4} km/s from the launcher, with {}\n\
         transfer   {transfer_days:.1} days and {transfer_dv:.4} km/s, capture included\n\
         spiral     {:.1} days and {spiral_dv:.4} km/s, in {} revolutions\n\
         arrival    on day {days:.1}, in an orbit of {perilune:.1} × {apolune:.1} km\n\
         mass       {:.5} of {} kg is left: {propellant:.4} kg gives {:.4} km/s\n",
        flown.launcher_impulse_km_s,
        describe(&flown.launch),
        days - transfer_days,
        descent.revolutions,
        last.mass,
        craft.mass_kg,
        flown.dv_km_s,
    );
    report.name_objective("final mass", "share of the initial mass");
    report.set("propellant_kg", propellant);
    report.set("transfer_days", transfer_days);
    report.set("transfer_dv_km_s", transfer_dv);
    report.set("spiral_dv_km_s", spiral_dv);
    report.set("spiral_revolutions", descent.revolutions);
    report.set("final_altitudes_km", vec![perilune, apolune]);
    let tube = match patching {
        Some(patching) => patching.tube.paths(FRAC_PI_2)?,
        None => Tube::new(DRAWN_JACOBI)?.paths(FRAC_PI_2)?,
    };
    figures::add_paths(report, rows, &tube);
    figures::add_thrust(report, rows, descent.first_row, craft);
    Ok(())
}

fn describe(launch: &Launch) -> String {
    let (alpha, beta) = (launch.bearing.to_degrees(), launch.speed_ratio);
    format!("α {alpha:.2}°, β {beta:.5} and t0 {:.4}", launch.time)
}

fn table(rows: &[Row], craft: &Craft) -> String {
    let values = |row: &Row| {
        let ([x, y, vx, vy], [ux, uy]) = (row.state, row.throttle);
        [row.time, x, y, vx, vy, row.mass * craft.mass_kg, ux, uy]
    };
    csv::numbers("t,x,y,vx,vy,mass_kg,ux,uy", rows.iter().map(values))
}
