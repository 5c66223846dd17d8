//! The solvers of this module as parts of a run.

use periapse_astro_core::constants::DAY;
use periapse_optim::StopReason;
use periapse_optim::hopping::Hopping;
use serde::Serialize;
use serde::de::DeserializeOwned;

use super::translunar::{Basins, Transfer};
use super::{Effort, Row};
use crate::search::checkpoint::{FamilyCheckpoint, Format};
use crate::search::job::RunState;
use crate::{Error, Job, Result};

/// The descents of a round.
const ROUND: u64 = 4;
/// For a flight to the Moon: see [`Job::hop`].
const DESCENTS: [u64; 3] = [24, 12, 48];
/// Passages whose costs differ by less than this, km/s, count as one.
const SAME: f64 = 5e-4;
/// The best minima are given their spirals so many at a time.
const FINALISTS: usize = 2;

impl Effort<'_> {
    /// Does `work` on the threads of `job`, and counts its evaluations there.
    pub fn within<T: Send>(
        job: &mut Job<'_>,
        work: impl FnOnce(&Effort<'_>) -> T + Send,
    ) -> Result<T> {
        let deadline = job.deadline();
        let effort = Effort::new(&deadline);
        let outcome = job.pool()?.install(|| work(&effort));
        job.advance(effort.spent(), None);
        Ok(outcome)
    }
}

impl Transfer {
    /// The best flight that `accept` takes.
    pub fn search<T: Send>(
        &self,
        job: &mut Job<'_>,
        accept: impl Fn(Vec<Row>) -> Option<T> + Sync,
    ) -> Result<T> {
        let allowed = self.max_seconds / DAY;
        let too_short = |days: f64| {
            match days.is_finite() {
            true => format!("the flight needs at least about {days:.0} days on this engine and launcher, and `max_days` allows {allowed}"),
            false => "this engine cannot reach the target: it would need over 10,000 revolutions, or all the mass".to_owned(),
        }
        };
        let budgets = Effort::within(job, |effort| self.budgets(effort))?
            .map_err(|days| Error::Point(too_short(days)))?;
        let seeds = job.hop(DESCENTS, |hopping, count, effort| {
            hopping.round(
                &Basins {
                    transfer: self,
                    budgets: &budgets,
                    effort,
                },
                count,
            )
        })?;
        let found = Effort::within(job, |effort| {
            let basins = Basins {
                transfer: self,
                budgets: &budgets,
                effort,
            };
            seeds
                .chunks(FINALISTS)
                .find_map(|seeds| basins.flights(seeds).find_map(&accept))
        })?;
        found.ok_or_else(|| Error::Point(format!("no flight was found. {}", self.advice(&budgets))))
    }
}

impl Job<'_> {
    /// Basin hopping among passages, with a checkpoint. Gives the best minima, the best first.
    ///
    /// It makes at least `fewest` descents and at most `most`, and between those ends after `patience` with no new
    /// best. `round` makes so many descents, and gives their evaluations.
    pub(crate) fn hop<P: Clone + Send + Sync + Serialize + DeserializeOwned>(
        &mut self,
        [fewest, patience, most]: [u64; 3],
        round: impl Fn(&mut Hopping<P>, u64, &Effort<'_>) -> u64 + Sync,
    ) -> Result<Vec<P>> {
        let format = Format {
            magic: "PERIAPSE-PASSAGE-1",
            name: "a search for a passage",
            setting: ("setting", 0),
        };
        let saves = FamilyCheckpoint::of(self, format).after_stages(self.stages);
        let (mut hopping, mut descents) = (Hopping::new(self.seed(), SAME), 0);
        if let Some((saved, count, state)) = self.shared(saves.load::<(_, u64, RunState)>()?)? {
            (hopping, descents) = (saved, count);
            self.restore(state);
        }
        self.reason = StopReason::Stagnation;
        loop {
            let feasible = hopping
                .minima()
                .iter()
                .filter(|it| it.0.is_feasible())
                .count();
            if descents >= most
                || (descents >= fewest && hopping.idle() >= patience && feasible > 0)
            {
                break;
            }
            if descents > 0
                && self
                    .evaluation_limit()
                    .is_some_and(|most| self.evaluations >= most)
            {
                self.reason = StopReason::Evaluations;
                break;
            }
            Effort::within(self, |effort| {
                effort.spend(round(&mut hopping, ROUND, effort))
            })?;
            // A round that was hurried is not the one that a resumed run would make.
            if self.is_over() {
                break;
            }
            descents += ROUND;
            saves.save(&(&hopping, descents, self.state()), self);
        }
        Ok(hopping.minima().iter().map(|it| it.1.clone()).collect())
    }
}
