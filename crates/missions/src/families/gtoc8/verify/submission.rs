//! The four files together.

use super::log::Log;
use super::observations;
use super::tolerances::TIME_ROUNDING;
use super::trajectory::Walk;
use crate::gtoc8::Catalogue;
use crate::gtoc8::model::files::{Solution, TRAJECTORY_FILES};
use crate::gtoc8::model::rules::{LATEST_START, mjd_of};
use crate::gtoc8::solution::{Rule, Verdict, Violation};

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
