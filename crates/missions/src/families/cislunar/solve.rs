//! A run of the [search](crate::thrust::translunar) that the flights to the Moon share.

use periapse_optim::{FnProblem, Problem};

use super::plan::Plan;
use super::solution::Solution;
use super::{report, verify};
use crate::output::add_new;
use crate::search::point::finite_at;
use crate::thrust::row;
use crate::thrust::translunar::Transfer;
use crate::{Bodies, Family, Found, Inputs, Job, Report, Result, RunOptions, Solved, solve};

pub(crate) struct Cislunar {
    transfer: Transfer,
    guesses: FnProblem<'static>,
}

impl Plan {
    /// Searches for the best flight, and verifies it. The Moon and the Sun come from the kernels of `inputs`, or
    /// else are built in, with a warning. The search ends by itself, in a few minutes.
    ///
    /// # Errors
    /// [`Error::Plan`](crate::Error::Plan) if the plan breaks a rule; dates that a kernel does not cover;
    /// [`Error::Point`](crate::Error::Point) if no flight is found, with the limit that is likely to be too tight;
    /// and those of [`solve`].
    pub fn solve(&self, inputs: &Inputs, options: RunOptions<'_>) -> Result<Solved<Solution>> {
        self.check()?;
        let bodies = Bodies::load(inputs)?;
        let mut solved = solve("To the Moon", Cislunar::new(self, &bodies)?, options)?;
        add_new(&mut solved.result.warnings, bodies.warnings());
        Ok(solved)
    }
}

impl Cislunar {
    pub fn new(plan: &Plan, bodies: &Bodies) -> Result<Self> {
        let transfer = plan.transfer(bodies)?;
        let guesses = transfer.guesses()?;
        Ok(Self { transfer, guesses })
    }
}

impl Family for Cislunar {
    type Solution = Solution;

    fn problem(&self) -> &dyn Problem {
        &self.guesses
    }

    fn maximises(&self) -> bool {
        true
    }

    /// The km/s of a first guess.
    fn objective(&self, x: &[f64]) -> Result<f64> {
        finite_at(&self.guesses, x)
    }

    /// A guess may have no cost, so the Moon's place tells ephemerides apart.
    fn fingerprint(&self, _: &[f64]) -> f64 {
        self.transfer.world.moon_at(self.transfer.window.start).r.x
    }

    fn solve(&self, job: &mut Job<'_>) -> Result<Found> {
        let passes = |rows| {
            let solution = verify::check(&self.transfer, rows).ok()?;
            solution.failures.is_empty().then_some(solution)
        };
        Ok(Found::at(row::encode(
            &self.transfer.search(job, passes)?.rows,
        )))
    }

    fn verify(&self, x: &[f64]) -> Result<Solution> {
        verify::check(&self.transfer, row::decode(x)?)
    }

    fn report(&self, solution: &Solution) -> Result<Report> {
        report::of(&self.transfer, solution)
    }
}
