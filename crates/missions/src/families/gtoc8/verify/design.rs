//! A stored design flown, written in JPL's formats, and verified from those very texts.

use super::tolerances::{POSITION_TOLERANCE, VELOCITY_TOLERANCE};
use crate::Result;
use crate::gtoc8::model::design::{Design, PlannedObservation};
use crate::gtoc8::model::files::{self, Entry, TRAJECTORY_FILES, ticks, time_of_ticks};
use crate::gtoc8::model::rules::{MAX_DURATION, MIN_SPACING};
use crate::gtoc8::model::score::Repeats;
use crate::gtoc8::model::trajectory::Trajectory;
use crate::gtoc8::{Campaign, Catalogue, Solution, Triangle, Verdict};

/// An observation on a limit in time may move by this many last digits, to stay inside when rounded.
const MAX_NUDGE: i64 = 100;
const MAX_FAILURES_LISTED: usize = 20;

/// The campaign of any of the searches, whose `x` is that of [`Design::to_x`].
pub(crate) fn campaign(catalogue: &Catalogue, x: &[f64]) -> Result<Campaign> {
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
    let entries = entries(&design.observations, &trajectories, start, catalogue);
    let texts = [
        text(0)?,
        text(1)?,
        text(2)?,
        files::observation_text(&entries),
    ];
    let [paths @ .., observations] = texts.each_ref().map(String::as_str);
    let verdict = Solution::parse(paths, observations)?.verify(catalogue);
    Ok(Campaign {
        failures: failures(&verdict),
        verdict,
        trajectories,
        start,
        entries,
        texts,
    })
}

fn entries(
    observations: &[PlannedObservation],
    trajectories: &[Trajectory; 3],
    start: f64,
    catalogue: &Catalogue,
) -> Vec<Entry> {
    let mut seen = vec![Repeats::default(); catalogue.sources().len()];
    let entry = |(planned, time): (&PlannedObservation, f64)| {
        let (source, earlier) = (
            &catalogue.sources()[planned.source],
            &mut seen[planned.source],
        );
        let positions = trajectories
            .each_ref()
            .map(|trajectory| trajectory.at(time).state.r);
        let triangle = Triangle::of(&positions);
        let weight = earlier.weight(triangle.height);
        *earlier = earlier.with(triangle.height);
        Entry {
            time,
            source: source.id.into(),
            weight,
            height: triangle.height,
            positions,
            direction: triangle.facing(&source.direction),
        }
    };
    observations
        .iter()
        .zip(written_times(observations, start))
        .map(entry)
        .collect()
}

/// The times of observations as their file has them, where rounding must not break a limit.
fn written_times(observations: &[PlannedObservation], start: f64) -> Vec<f64> {
    let mut times: Vec<i64> = observations.iter().map(|it| ticks(it.time)).collect();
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
