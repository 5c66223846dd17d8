//! A run: Q-law, the averaged transfer, and the true one.

use periapse_astro_core::constants::DAY;
use periapse_optim::{FnProblem, Problem, StopReason};

use super::model::Transfer;
use super::plan::Plan;
use super::solution::Solution;
use super::{report, verify};
use crate::thrust::spiral::MAX_REVOLUTIONS;
use crate::thrust::{Effort, Row, row};
use crate::{Error, Family, Found, Job, Report, Result, RunOptions, Solved, solve};

pub(crate) struct OrbitTransfer {
    transfer: Transfer,
    estimate: FnProblem<'static>,
}

impl Plan {
    /// Finds the best transfer, and verifies it. The method draws no random numbers, and ends by itself.
    ///
    /// # Errors
    /// [`Error::Plan`] if the plan breaks a rule; [`Error::Point`] if the target is out of reach, with about the
    /// days that it needs; and those of [`solve`].
    pub fn solve(&self, options: RunOptions<'_>) -> Result<Solved<Solution>> {
        solve(&self.name(), OrbitTransfer::new(self.checked()?)?, options)
    }
}

impl OrbitTransfer {
    pub fn new(transfer: Transfer) -> Result<Self> {
        let estimate = transfer.estimate()?;
        Ok(Self { transfer, estimate })
    }

    fn rows(&self, effort: &Effort<'_>) -> std::result::Result<Vec<Row>, String> {
        let (transfer, spiral) = (&self.transfer, self.transfer.spiral());
        let guess = spiral
            .guess()
            .ok_or("thrust brings the craft no nearer to the target: it may be there already")?;
        if guess.revolutions() > MAX_REVOLUTIONS {
            let days = guess.seconds() / DAY;
            return Err(format!(
                "the transfer needs more than {MAX_REVOLUTIONS} revolutions, which take {days:.0} days: give more thrust"
            ));
        }
        let quickest = spiral.quickest(guess, effort);
        let (needed, allowed) = (quickest.path.seconds() / DAY, transfer.max_seconds / DAY);
        let too_short =
            format!("the transfer needs about {needed:.4} days, and `max_days` allows {allowed}");
        // The averaged time is good to a part of a revolution.
        if quickest.is_feasible()
            && needed * (1.0 - 0.5 / (1.0 + quickest.path.revolutions())) > allowed
        {
            return Err(too_short);
        }
        let draft = match transfer.is_timed || needed > allowed {
            true => quickest,
            false => spiral.cheapest(&quickest, effort),
        };
        spiral.rows(draft, effort).ok_or_else(|| match needed > 0.97 * allowed {
            true => too_short,
            false => "no transfer was found that meets the target and stays above the lowest periapsis".to_owned(),
        })
    }
}

impl Family for OrbitTransfer {
    type Solution = Solution;

    fn problem(&self) -> &dyn Problem {
        &self.estimate
    }

    fn solve(&self, job: &mut Job<'_>) -> Result<Found> {
        job.reason = StopReason::Stagnation;
        let rows = Effort::within(job, |effort| self.rows(effort))?;
        Ok(Found::at(row::encode(&rows.map_err(Error::Point)?)))
    }

    fn verify(&self, x: &[f64]) -> Result<Solution> {
        verify::check(&self.transfer, row::decode(x)?)
    }

    fn report(&self, solution: &Solution) -> Result<Report> {
        report::of(&self.transfer, solution)
    }
}
