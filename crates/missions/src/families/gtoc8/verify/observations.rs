//! The rules of the observation file, and the score.

use std::collections::BTreeMap;
use std::f64::consts::FRAC_PI_2;

use periapse_astro_core::Vector3;

use super::burn::Interval;
use super::equations::{coast, separation};
use super::index::{direction_and_worth, normal_towards, smallest_altitude, weight_of_last};
use super::log::Log;
use super::tolerances::{COAST_TOLERANCE, ROUNDING, TIME_ROUNDING};
use super::trajectory::Stretch;
use crate::gtoc8::model::files::{Entry, OBSERVATION_FILE, Row, TRAJECTORY_FILES};
use crate::gtoc8::model::rules::{
    DAY, MAX_DURATION, MIN_HEIGHT, MIN_SPACING, POINTING_TOLERANCE, mjd_of,
};
use crate::gtoc8::solution::{Observation, Rule, Violation};
use crate::gtoc8::{Catalogue, Solution};
use crate::{Error, Result};

/// How closely the listed height and direction must follow from the listed positions.
const LISTING_TOLERANCE: f64 = 1e-6;

/// Scores each observation of a known source, for a mission that begins at `start`.
pub(super) fn check(
    solution: &Solution,
    catalogue: &Catalogue,
    start: f64,
    violations: &mut Vec<Violation>,
) -> Vec<Observation> {
    let mut entries = solution.observations.clone();
    entries.sort_by(|a, b| a.1.time.total_cmp(&b.1.time));
    let mut log = Log {
        file: OBSERVATION_FILE,
        line: 0,
        violations,
    };
    let mut heights = BTreeMap::<u32, Vec<f64>>::new();
    let (mut previous, mut observations) = (f64::NEG_INFINITY, Vec::new());
    for (line, entry) in &entries {
        log.line = *line;
        let (gap, elapsed) = (entry.time - previous, entry.time - start);
        previous = entry.time;
        log.require(gap >= MIN_SPACING - TIME_ROUNDING, Rule::Spacing, || {
            format!(
                "this observation is {} days after the one before, under 15",
                gap / DAY
            )
        });
        log.require(
            elapsed <= MAX_DURATION + TIME_ROUNDING,
            Rule::Duration,
            || {
                format!(
                    "this observation is {} days after the start, over three years",
                    elapsed / DAY
                )
            },
        );
        check_positions(solution, entry, &mut log);
        let id = entry.source as u32;
        match catalogue
            .angles(id)
            .filter(|_| f64::from(id) == entry.source)
        {
            Some(angles) => observations.push(score(
                entry,
                angles,
                heights.entry(id).or_default(),
                &mut log,
            )),
            None => log.fault(
                Rule::Source,
                format!("source {} is not in the catalogue", entry.source),
            ),
        }
    }
    observations
}

fn check_positions(solution: &Solution, entry: &Entry, log: &mut Log<'_>) {
    for ((rows, listed), file) in solution
        .trajectories
        .iter()
        .zip(entry.positions)
        .zip(TRAJECTORY_FILES)
    {
        match position_at(rows, entry.time) {
            Ok((flown, slack)) => {
                let miss = (listed - flown).norm();
                log.require(miss <= COAST_TOLERANCE * flown.norm() + slack, Rule::Position, || {
                    format!("the listed position is {miss:.3} km from where {file} has its spacecraft")
                });
            }
            Err(cause) => log.fault(Rule::Position, format!("{file} gives no position: {cause}")),
        }
    }
}

/// The position, and by how many km the reading of the thrust may change it.
fn position_at(rows: &[(usize, Row)], time: f64) -> Result<(Vector3<f64>, f64)> {
    let next = rows.partition_point(|(_, row)| row.craft.time <= time);
    let from = &rows[next.saturating_sub(1)].1;
    let elapsed = time - from.craft.time;
    if elapsed.abs() <= TIME_ROUNDING {
        return Ok((from.craft.state.r, 0.0));
    }
    if next == 0 || next == rows.len() {
        let (first, last) = (rows[0].1.craft.time, rows[rows.len() - 1].1.craft.time);
        return Err(Error::Point(format!(
            "it covers MJD {} to {} only",
            mjd_of(first),
            mjd_of(last)
        )));
    }
    match Stretch::between(from, &rows[next].1) {
        Stretch::Burn => Interval::new(rows, next - 1).position_at(time),
        _ => Ok((coast(&from.craft.state, elapsed)?.r, 0.0)),
    }
}

/// Adds the height of this observation to the `heights` of its source, which is at `angles`.
fn score(
    entry: &Entry,
    angles: [f64; 2],
    heights: &mut Vec<f64>,
    log: &mut Log<'_>,
) -> Observation {
    let (source, (direction, worth)) = (entry.source as u32, direction_and_worth(angles));
    let height = smallest_altitude(&entry.positions);
    let normal = normal_towards(&entry.positions, &direction);
    let error = normal.map_or(FRAC_PI_2, |normal| separation(&normal, &direction));
    log.require(
        height >= MIN_HEIGHT * (1.0 - ROUNDING),
        Rule::Height,
        || format!("the triangle's smallest altitude is {height:.3} km, below {MIN_HEIGHT}"),
    );
    log.require(
        (entry.height - height).abs() <= LISTING_TOLERANCE * height,
        Rule::Height,
        || {
            format!(
                "h is listed as {} km, but the positions give {height}",
                entry.height
            )
        },
    );
    log.require(
        error <= POINTING_TOLERANCE + ROUNDING,
        Rule::Pointing,
        || {
            format!(
                "the normal is {:.6}° from source {source}, over 0.1°",
                error.to_degrees()
            )
        },
    );
    let normal = normal.unwrap_or_default();
    log.require(
        (entry.direction - normal).norm() <= LISTING_TOLERANCE,
        Rule::Pointing,
        || {
            format!(
                "the listed direction is not the unit normal on the source's side, {:.7?}",
                normal.as_slice()
            )
        },
    );
    heights.push(height);
    let weight = weight_of_last(heights);
    log.require(entry.weight == f64::from(weight), Rule::Weight, || {
        format!(
            "P is listed as {}, but observation {} of source {source} has P = {weight}",
            entry.weight,
            heights.len()
        )
    });
    Observation {
        mjd: mjd_of(entry.time),
        source,
        repeat_weight: weight,
        height_km: height,
        pointing_error_deg: error.to_degrees(),
        score_km: f64::from(weight) * height * worth,
    }
}
