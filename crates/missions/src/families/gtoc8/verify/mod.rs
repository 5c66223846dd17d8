//! The verifier: every rule of the statement and its clarifications, on JPL's files alone.
//!
//! It shares the statement's constants with the searches, and no formula: its own are in
//! [`equations`] and [`index`]. It integrates by DOP853, where plans are flown by Taylor's method.

mod burn;
mod coast;
mod equations;
mod index;
mod instant;
mod observations;
mod trajectory;
mod verdict;

use super::Catalogue;
use super::files::{Solution, TRAJECTORY_FILES};
use super::rules::{DAY, LATEST_START, mjd_of};
use trajectory::Walk;
pub use verdict::{Flown, Observation, Rule, Verdict, Violation};

/// Dates may differ by this many seconds through rounding to 16 digits.
const TIME_ROUNDING: f64 = 1e-10 * DAY;
/// A value may pass its limit by this share through rounding.
const ROUNDING: f64 = 1e-12;
/// How far a coast may end from its next row, as a share of the range and of the speed.
const COAST_TOLERANCE: f64 = 1e-6;
/// How far any other row may be from where the one before leads: km, km/s and kg.
pub(super) const POSITION_TOLERANCE: f64 = 1e-3;
pub(super) const VELOCITY_TOLERANCE: f64 = 1e-7;
const MASS_TOLERANCE: f64 = 1e-6;

/// Where a file's violations go.
struct Log<'a> {
    file: &'static str,
    line: usize,
    violations: &'a mut Vec<Violation>,
}

impl Log<'_> {
    fn fault(&mut self, rule: Rule, message: impl Into<String>) {
        let (file, line, message) = (self.file, self.line, message.into());
        self.violations.push(Violation {
            file,
            line,
            rule,
            message,
        });
    }

    /// Stated as what must hold, so that a NaN fails.
    fn require(&mut self, holds: bool, rule: Rule, message: impl FnOnce() -> String) {
        if !holds {
            self.fault(rule, message());
        }
    }
}

impl Solution {
    /// Checks every rule, and scores the observations.
    pub fn verify(&self, catalogue: &Catalogue) -> Verdict {
        let mut violations = Vec::new();
        let walks = [0, 1, 2].map(|craft| {
            let log = Log {
                file: TRAJECTORY_FILES[craft],
                line: 0,
                violations: &mut violations,
            };
            Walk::through(&self.trajectories[craft], log)
        });
        let start = self.check_start(walks.each_ref().map(|walk| walk.1), &mut violations);
        let observations = observations::check(self, catalogue, start, &mut violations);
        violations.sort_by_key(|violation| (violation.file, violation.line));
        Verdict::new(
            catalogue,
            mjd_of(start),
            observations,
            walks.map(|walk| walk.0),
            violations,
        )
    }

    /// Gives the mission's start, from the line and time at which each spacecraft first uses an engine.
    fn check_start(
        &self,
        departures: [Option<(usize, f64)>; 3],
        violations: &mut Vec<Violation>,
    ) -> f64 {
        let firsts = self
            .trajectories
            .each_ref()
            .map(|rows| (rows[0].0, rows[0].1.craft.time));
        let departures = (0..3).filter_map(|craft| Some((craft, departures[craft]?)));
        let earliest = departures.min_by(|(_, a), (_, b)| a.1.total_cmp(&b.1));
        let (craft, (line, start)) = earliest.unwrap_or((0, firsts[0]));
        let mut log = Log {
            file: TRAJECTORY_FILES[craft],
            line,
            violations,
        };
        log.require(earliest.is_some(), Rule::Start, || {
            "the mission never starts: no spacecraft uses an engine".to_owned()
        });
        log.require(
            (-TIME_ROUNDING..=LATEST_START + TIME_ROUNDING).contains(&start),
            Rule::Start,
            || {
                format!(
                    "the mission starts at MJD {}, outside {} to {}",
                    mjd_of(start),
                    mjd_of(0.0),
                    mjd_of(LATEST_START)
                )
            },
        );
        for (file, (line, time)) in TRAJECTORY_FILES.into_iter().zip(firsts) {
            (log.file, log.line) = (file, line);
            log.require((time - start).abs() <= TIME_ROUNDING, Rule::Start, || {
                format!(
                    "the first row is at MJD {}, and must be at the first use of any spacecraft's engine, MJD {}",
                    mjd_of(time),
                    mjd_of(start)
                )
            });
        }
        start
    }
}
