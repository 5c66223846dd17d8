//! A run: basin hopping, and then the rows of the best minimum that can be closed.

use periapse_optim::{Bounds, FnProblem, Problem};

use super::model::Transfer;
use super::plan::Plan;
use super::problem::Basins;
use super::solution::Solution;
use super::{report, verify};
use crate::thrust::{Effort, row};
use crate::{Error, Family, Found, Job, Report, Result, RunOptions, Solved, solve};

/// The fewest descents, those with no new best after which the search ends, and the most.
const DESCENTS: [u64; 3] = [32, 24, 120];
/// The further passes of the best minimum.
const PASSES: u32 = 20;

pub(crate) struct ThreeBodyThrust {
    transfer: Transfer,
    guesses: FnProblem<'static>,
}

impl Plan {
    /// Searches for the best transfer, and verifies it. The search ends by itself.
    ///
    /// # Errors
    /// [`Error::Plan`] if the plan breaks a rule, [`Error::Point`] if no transfer is found, and those of [`solve`].
    pub fn solve(&self, options: RunOptions<'_>) -> Result<Solved<Solution>> {
        solve(
            "Low thrust in the three-body problem",
            ThreeBodyThrust::new(self.checked()?)?,
            options,
        )
    }
}

impl ThreeBodyThrust {
    pub fn new(transfer: Transfer) -> Result<Self> {
        let own = transfer.clone();
        let cost = move |x: &[f64]| {
            x.try_into()
                .ok()
                .and_then(|genes| own.cost(genes))
                .unwrap_or(f64::NAN)
        };
        let guesses = FnProblem::new(Bounds::cube(8, 0.0, 1.0)?, cost);
        Ok(Self { transfer, guesses })
    }
}

impl Family for ThreeBodyThrust {
    type Solution = Solution;

    fn problem(&self) -> &dyn Problem {
        &self.guesses
    }

    fn maximises(&self) -> bool {
        !self.transfer.is_timed
    }

    fn objective(&self, x: &[f64]) -> Result<f64> {
        crate::search::point::finite_at(&self.guesses, x)
    }

    fn solve(&self, job: &mut Job<'_>) -> Result<Found> {
        let transfer = &self.transfer;
        let minima = job.hop(DESCENTS, |hopping, count, effort| {
            hopping.round(&Basins(transfer, effort), count)
        })?;
        let rows = Effort::within(job, |effort| {
            minima.iter().find_map(|genes| {
                let mut draft = Basins(transfer, effort).draft(genes)?;
                transfer.with_passage(|passage| {
                    passage.improve(&mut draft, PASSES, effort);
                    draft
                        .is_feasible()
                        .then(|| passage.rows(&mut draft, effort))?
                })
            })
        })?;
        let none = || {
            Error::Point(
                "no transfer was found: the thrust may be too little for the days".to_owned(),
            )
        };
        Ok(Found::at(row::encode(&rows.ok_or_else(none)?)))
    }

    fn verify(&self, x: &[f64]) -> Result<Solution> {
        verify::check(&self.transfer, row::decode(x)?)
    }

    fn report(&self, solution: &Solution) -> Result<Report> {
        report::of(&self.transfer, solution)
    }
}
