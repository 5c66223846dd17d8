//! A stored design flown, written in JPL's formats, and verified from those very texts.

use std::fmt::Write;

use periapse_astro_core::ephemeris::Oem;
use periapse_astro_core::{Body, time};
use serde_json::json;

use super::figures;
use crate::gtoc8::model::design::{Design, PlannedObservation};
use crate::gtoc8::model::files::{
    self, Entry, OBSERVATION_FILE, TRAJECTORY_FILES, ticks, time_of_ticks,
};
use crate::gtoc8::model::rules::{DAY, MAX_DURATION, MIN_SPACING, mjd_of, past_j2000};
use crate::gtoc8::model::trajectory::Trajectory;
use crate::gtoc8::verify::{POSITION_TOLERANCE, VELOCITY_TOLERANCE};
use crate::gtoc8::{Catalogue, Solution, Triangle, Verdict, repeat_weight};
use crate::{Report, Result};

/// An observation on a limit in time may move by this many last digits, to stay inside when rounded.
const MAX_NUDGE: i64 = 100;
const MAX_FAILURES_LISTED: usize = 20;

/// The report of any kind of GTOC8 mission, whose `x` is that of [`Design::to_x`].
pub(crate) fn report(catalogue: &Catalogue, x: &[f64]) -> Result<Report> {
    let design = Design::from_x(x, catalogue)?;
    let last = design.observations.last().map_or(0.0, |last| last.time);
    let end = time_of_ticks(ticks(last) + MAX_NUDGE);
    let [first, second, third] = design
        .craft
        .each_ref()
        .map(|steps| Trajectory::fly(steps, end));
    let trajectories = [first?, second?, third?];
    let start = trajectories
        .iter()
        .filter_map(Trajectory::departure)
        .reduce(f64::min)
        .unwrap_or(0.0);

    let text = |craft: usize| {
        trajectories[craft]
            .rows(start)
            .map(|rows| files::trajectory_text(craft + 1, &rows))
    };
    let texts = [text(0)?, text(1)?, text(2)?];
    let entries = entries(&design.observations, &trajectories, start, catalogue);
    let observations = files::observation_text(&entries);
    let verdict =
        Solution::parse(texts.each_ref().map(String::as_str), &observations)?.verify(catalogue);

    let mut report = Report::new(verdict.score_km, failures(&verdict));
    report.name_objective("J", "km");
    report.summary = summary(&verdict)?;
    for (name, value) in [
        ("score_km", json!(verdict.score_km)),
        ("official_catalogue", json!(verdict.official_catalogue)),
        ("catalogue", json!(verdict.catalogue)),
        ("start_mjd", json!(verdict.start_mjd)),
        ("sources_observed", json!(verdict.sources_observed)),
        ("spacecraft", json!(verdict.spacecraft)),
        ("observations", json!(verdict.observations)),
    ] {
        report.set(name, value);
    }
    for (name, text) in TRAJECTORY_FILES.into_iter().zip(texts) {
        report.add_file(name, text);
    }
    report.add_file(OBSERVATION_FILE, observations);
    if catalogue.is_generated() {
        report.add_file("sources.txt", catalogue.to_text());
    }
    report.add_file("trajectory.csv", trajectory_csv(&trajectories, start));
    for (trajectory, number) in trajectories.iter().zip(1..) {
        report.add_oem(&format!("sc{number}"), oem(trajectory, number, start)?);
    }
    report.plots = figures::plots(&trajectories, start, &verdict, catalogue);
    report.scene = Some(figures::scene(&trajectories, start, &entries));
    Ok(report)
}

fn entries(
    sightings: &[PlannedObservation],
    trajectories: &[Trajectory; 3],
    start: f64,
    catalogue: &Catalogue,
) -> Vec<Entry> {
    let mut heights = vec![Vec::new(); catalogue.sources().len()];
    let entry = |(sighting, time): (&PlannedObservation, f64)| {
        let (source, earlier) = (
            &catalogue.sources()[sighting.source],
            &mut heights[sighting.source],
        );
        let positions = trajectories
            .each_ref()
            .map(|trajectory| trajectory.at(time).state.r);
        let triangle = Triangle::of(&positions);
        let weight = repeat_weight(earlier, triangle.height).into();
        earlier.push(triangle.height);
        Entry {
            time,
            source: source.id.into(),
            weight,
            height: triangle.height,
            positions,
            direction: triangle.facing(&source.direction),
        }
    };
    sightings
        .iter()
        .zip(written_times(sightings, start))
        .map(entry)
        .collect()
}

/// The times of observations as their file has them, where rounding must not break a limit.
fn written_times(sightings: &[PlannedObservation], start: f64) -> Vec<f64> {
    let mut times: Vec<i64> = sightings.iter().map(|it| ticks(it.time)).collect();
    let nudge = |time: &mut i64, to: i64| {
        if (to - *time).abs() <= MAX_NUDGE {
            *time = to;
        }
    };
    let mut earliest = 0;
    for time in &mut times {
        nudge(time, earliest.max(*time));
        earliest = *time + ticks(MIN_SPACING);
    }
    let mut latest = ticks(start) + ticks(MAX_DURATION);
    for time in times.iter_mut().rev() {
        nudge(time, latest.min(*time));
        latest = *time - ticks(MIN_SPACING);
    }
    times.into_iter().map(time_of_ticks).collect()
}

fn failures(verdict: &Verdict) -> Vec<String> {
    let violations = verdict.violations.iter().map(ToString::to_string);
    let mut failures: Vec<_> = violations.take(MAX_FAILURES_LISTED).collect();
    if verdict.violations.len() > failures.len() {
        failures.push(format!(
            "{} more violations",
            verdict.violations.len() - failures.len()
        ));
    }
    if verdict.observations.is_empty() {
        failures.push("no source is observed".to_owned());
    }
    // Our own files must close with the thrust held, which the statement does not ask of others.
    for (craft, file) in verdict.spacecraft.iter().zip(TRAJECTORY_FILES) {
        if craft.burn_miss_km > POSITION_TOLERANCE || craft.burn_miss_km_s > VELOCITY_TOLERANCE {
            failures.push(format!(
                "{file}: a row's thrust misses the next row by over 1 m or 0.1 mm/s"
            ));
        }
    }
    failures
}

fn summary(verdict: &Verdict) -> Result<String> {
    let date = |mjd| time::from_mjd(mjd).map(time::format_utc);
    let mut text = format!(
        "start      {} UTC\n\n  #  date (UTC)                   MJD  source  P       h km  pointing °   J so far km\n",
        date(verdict.start_mjd)?
    );
    let mut total = 0.0;
    for (it, number) in verdict.observations.iter().zip(1..) {
        total += it.score_km;
        let _ = writeln!(
            text,
            "{number:3}  {}  {:11.4}  {:6}  {}  {:9.0}  {:10.4}  {total:12.0}",
            date(it.mjd)?,
            it.mjd,
            it.source,
            it.repeat_weight,
            it.height_km,
            it.pointing_error_deg
        );
    }
    Ok(format!("{text}\n{verdict}"))
}

fn trajectory_csv(trajectories: &[Trajectory; 3], start: f64) -> String {
    let header = "spacecraft,mjd,day,x_km,y_km,z_km,vx_km_s,vy_km_s,vz_km_s,mass_kg,thrust_n";
    let rows = trajectories
        .iter()
        .zip(1_u8..)
        .flat_map(|(trajectory, number)| {
            trajectory.samples(start).map(move |(craft, thrust)| {
                let when = [
                    number.into(),
                    mjd_of(craft.time),
                    (craft.time - start) / DAY,
                ];
                when.into_iter().chain(craft.to_array()).chain([thrust])
            })
        });
    crate::output::csv::numbers(header, rows)
}

/// A segment for each stretch of one thrust, since an interpolant must not cross a manoeuvre.
fn oem(trajectory: &Trajectory, number: usize, start: f64) -> Result<Oem> {
    let mut oem = Oem::new(&format!("Spacecraft {number}"), Body::EARTH);
    for piece in trajectory.pieces.iter().filter(|piece| !piece.is_instant()) {
        oem.push_segment(
            piece
                .samples(start)
                .map(|craft| (past_j2000(craft.time), craft.state)),
        )?;
    }
    Ok(oem)
}
