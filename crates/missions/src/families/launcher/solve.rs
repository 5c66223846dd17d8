//! One search of the whole problem.

use periapse_optim::compose::{Chain, Until};
use periapse_optim::ga::{Coding, Ga};
use periapse_optim::{Algorithm, CmaEs, Problem, Search, Stop};

use super::model::{Goal, Performance};
use super::plan::Plan;
use super::problem::{Launcher, early_end};
use super::solution::Solution;
use super::{report, verify};
use crate::search::point::outside;
use crate::{Error, Family, Found, Job, Report, Result, RunOptions, Solved, solve};

const MUST_BURN_OUT: &str = "the last stage must burn out, so a lighter payload can end in a lower \
    orbit, or in none: `last_stage_burn_share = [0.5, 1]` under [steering] lets it stop early, \
    and a range of `propellant_kg` loads less";

impl Plan {
    /// Searches the plan, and verifies the best flight. Unless `options` has a search, it is that of
    /// the preset `launcher-circular`: a genetic algorithm, then CMA-ES, for 12,000 evaluations.
    ///
    /// # Errors
    /// [`Error::Plan`] if the plan breaks a rule, named by the key that a scenario file would have,
    /// and those of [`solve`].
    pub fn solve(self, options: RunOptions<'_>) -> Result<Solved<Solution>> {
        solve(
            "launcher",
            Launcher::new(self)?,
            options.or_search(default_search()),
        )
    }
}

/// Most steering crashes, so the thesis's binary GA first finds a flight that does not, and CMA-ES
/// then refines it along the limits. The sizes are the presets', and have no derivation.
fn default_search() -> Search {
    let genetic = Ga::with_coding(Coding::Gray { bits: 10 })
        .population(40)
        .adaptive_mutation(true);
    let chain = Chain::<Algorithm, Algorithm>::new(genetic.into(), CmaEs::default().into());
    Search::default()
        .optimizer(chain.until(Until::default().evaluations(2000)).into())
        .stop(Stop::evaluations(12_000))
}

impl Family for Launcher {
    type Solution = Solution;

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

    fn verify(&self, x: &[f64]) -> Result<Solution> {
        let (vehicle, programme) = self.design.at(x)?;
        let (launch, samples) = self.ascent()?.trace(&vehicle, &programme)?;
        let mut failures = Vec::from_iter(early_end(&launch));
        let reached = (failures.is_empty()).then(|| Performance::of(&self.model.planet, &launch));
        let mut residuals = None;
        if reached.is_some() {
            match verify::check(&self.model, &vehicle, &programme, &launch) {
                Ok(checked) => (residuals, failures) = (Some(checked.0), checked.1),
                Err(cause) => failures.push(format!("the second flight failed: {cause}")),
            }
        }
        failures.extend(outside(self.bounds(), x));
        Ok(Solution {
            objective: reached.map_or(0.0, |it| self.model.requirements.objective(&it)),
            vehicle,
            programme,
            launch,
            samples,
            orbit: reached.map(|it| it.orbit),
            residuals,
            failures,
            x: x.to_vec(),
        })
    }

    fn report(&self, solution: &Solution) -> Result<Report> {
        Ok(report::report(self, solution))
    }
}
