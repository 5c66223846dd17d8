//! One search of the whole problem.

use periapse_optim::Problem;

use super::model::{Goal, Performance};
use super::problem::{Launcher, early_end};
use super::report;
use crate::{Error, Family, Found, Job, Report, Result};

const MUST_BURN_OUT: &str = "the last stage must burn out, so a lighter payload can end in a lower \
    orbit, or in none: `last_stage_burn_share = [0.5, 1]` under [steering] lets it stop early, \
    and a range of `propellant_kg` loads less";

impl Family for Launcher {
    type Solution = Report;

    fn problem(&self) -> &dyn Problem {
        self
    }

    fn objective(&self, x: &[f64]) -> Result<f64> {
        let launch = self.fly(x)?;
        match early_end(&launch) {
            Some(early_end) => Err(Error::Point(early_end)),
            None => Ok(self
                .model
                .requirements
                .objective(&Performance::of(&self.model.planet, &launch))),
        }
    }

    fn maximises(&self) -> bool {
        true
    }

    fn solve(&self, job: &mut Job<'_>) -> Result<Found> {
        // Any other goal gains from all the Δv that there is.
        if self.model.requirements.goal == Goal::Circular && self.design.burn_share().is_none() {
            job.warnings.push(MUST_BURN_OUT.to_owned());
        }
        job.search(self)
    }

    fn report(&self, solution: &Report) -> Result<Report> {
        Ok(solution.clone())
    }

    fn verify(&self, x: &[f64]) -> Result<Report> {
        report::report(self, x)
    }
}
