//! What a report adds to a trajectory's own table and figures.

use std::fmt::Write;

use periapse_astro_core::time;
use serde_json::{Value, json};

use super::model::Encounter;
use super::solution::PerturbedTrajectory;
use crate::patched::{Arrival, Plan, Trajectory};
use crate::{Error, Report, Result};

pub(super) fn of_tour(plan: &Plan, trajectory: &Trajectory) -> Result<Report> {
    let mut report = trajectory.report(plan)?;
    name_objectives(plan, &mut report);
    Ok(report)
}

/// The columns of a ranking.
pub(super) fn brief(plan: &Plan, flown: &Trajectory) -> Report {
    let mut report = Report::new(flown.objective, flown.verification.failures.clone());
    let launch = &flown.events[0];
    report.set("launch_utc", time::format_utc(launch.epoch));
    report.set("c3_km2_s2", launch.asymptote.map(|it| it.c3));
    report.set("duration_days", flown.duration_days());
    report.set("total_dv_km_s", flown.total_dv());
    report.set("route", plan.route());
    report
}

pub(super) fn of_perturbed(plan: &Plan, flown: &PerturbedTrajectory) -> Result<Report> {
    let mut report = of_tour(plan, &flown.trajectory)?;
    let (objective, misses) = (flown.conic_objective, &flown.conic_misses);
    let listed: Vec<_> = misses.iter().map(|miss| format!("{miss:.0}")).collect();
    let _ = writeln!(
        report.summary,
        "conics     {objective:.6} on these dates; flown so, their legs miss by {} km",
        listed.join(", ")
    );
    report.set("conic", json!({"objective": objective, "miss_km": misses}));
    let encounters = flown.encounters.iter().map(encounter_fields);
    report.set("encounters", encounters.collect::<Result<Value>>()?);
    Ok(report)
}

fn name_objectives(plan: &Plan, report: &mut Report) {
    if let Arrival::Impact { .. } = plan.arrival {
        report.name_objective("impact merit, negated", "kg km²/s²");
    } else if plan.craft.is_some() {
        report.name_objective("mass delivered", "kg");
    } else if plan.costs_only_dv() {
        report.name_objective("total Δv", "km/s");
    } else {
        report.name_objective("weighted cost", "km/s");
    }
    if plan.trade_against_duration {
        report.name_objective("duration", "days");
    }
}

fn encounter_fields(encounter: &Encounter) -> Result<Value> {
    let date = |time| time::from_seconds_past_j2000(time).map(time::format_utc);
    let burn = |time: f64, dv: &[f64]| {
        Ok::<_, Error>(json!({"utc": date(time)?, "tdb_s": time, "dv_km_s": dv}))
    };
    let Encounter {
        closest,
        entry,
        exit,
        ..
    } = encounter;
    Ok(json!({
        "planet": encounter.planet.map(|planet| planet.name),
        "utc": date(closest.time)?,
        "tdb_s": closest.time,
        "r_km": closest.state.r.as_slice(),
        "v_km_s": closest.state.v.as_slice(),
        "entry": burn(entry.time, encounter.entry_burn.as_slice())?,
        "exit": burn(exit.time, encounter.exit_burn.as_slice())?,
    }))
}
