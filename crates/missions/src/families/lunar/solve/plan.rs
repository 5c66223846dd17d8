//! From a plan to the search of its kind.

use periapse_optim::{De, Nsga2, Search, Stop};

use super::manifold::Manifold;
use super::two_impulse::TwoImpulse;
use crate::families::lunar::plan::{Method, Plan};
use crate::families::lunar::problem::low_thrust::LowThrust;
use crate::families::lunar::solution::Trajectory;
use crate::{Result, RunOptions, Solved, solve};

impl Plan {
    /// Searches the plan, and verifies the best trajectory.
    ///
    /// The search of `options` is that for the coast. By default each attempt has 20,000
    /// evaluations of NSGA-II for two impulses, or 10,000 of differential evolution for manifolds.
    ///
    /// # Errors
    /// [`Error::Plan`](crate::Error::Plan) names a value that breaks a rule.
    /// [`Error::Point`](crate::Error::Point) says why no transfer was found.
    /// Also those of [`solve`].
    pub fn solve(self, options: RunOptions<'_>) -> Result<Solved<Trajectory>> {
        self.check()?;
        // As in the presets.
        let (optimizer, evaluations) = match self.method {
            Method::TwoImpulse { .. } => (Nsga2::default().into(), 20_000),
            Method::Manifold(_) => (De::default().into(), 10_000),
        };
        let stop = Stop::evaluations(evaluations * self.attempts);
        let options = options.or_search(Search::default().optimizer(optimizer).stop(stop));
        match (self.engine, &self.method) {
            (Some(engine), _) => {
                let family = LowThrust::new(&self, engine.max_days)?;
                solve("Low thrust to the Moon", family, options)
            }
            (None, Method::TwoImpulse { tof_days }) => {
                let family = TwoImpulse::new(&self, tof_days)?;
                solve("Two impulses to the Moon", family, options)
            }
            (None, Method::Manifold(given)) => {
                let family = Manifold::new(&self, given)?;
                solve("Ballistic capture by the Moon", family, options)
            }
        }
    }
}
