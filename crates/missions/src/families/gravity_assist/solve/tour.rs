//! One route, searched as a whole.

use std::any::Any;

use periapse_optim::Problem;

use crate::families::gravity_assist::problem::Tour;
use crate::families::gravity_assist::report;
use crate::families::gravity_assist::verify;
use crate::family::Family;
use crate::figure::Scene;
use crate::patched::{Plan, Trajectory, figures};
use crate::{Found, Job, Report, Result, RunOptions, Solved, solve};

impl Plan {
    /// Searches the plan as a [`Tour`], and verifies the best trajectory.
    ///
    /// # Errors
    /// Those of [`Tour::new`] and [`solve`].
    pub fn solve(self, options: RunOptions<'_>) -> Result<Solved<Trajectory>> {
        let name = format!("{} to {}", self.from.name, self.body(self.legs.len()).name);
        solve(&name, Tour::new(self)?, options)
    }
}

impl Tour {
    /// The trajectory at `x`, flown again by a numerical integrator.
    ///
    /// # Errors
    /// If `x` has another length, a date outside an ephemeris, or a leg with no arc. One that cannot be
    /// flown is a trajectory, whose verification has failures.
    pub fn fly(&self, x: &[f64]) -> Result<Trajectory> {
        let mut flown = self.describe(x)?;
        flown.verification =
            verify::conic::fly_again(self.plan(), &flown.events, flown.verification)?;
        Ok(flown)
    }
}

impl Family for Tour {
    type Solution = Trajectory;

    fn problem(&self) -> &dyn Problem {
        self
    }

    fn model(&self) -> Option<&dyn Any> {
        Some(self)
    }

    fn fingerprint(&self, x: &[f64]) -> f64 {
        self.plain_objective(x)
    }

    fn objective(&self, x: &[f64]) -> Result<f64> {
        Tour::objective(self, x)
    }

    fn maximises(&self) -> bool {
        self.plan().craft.is_some()
    }

    fn solve(&self, job: &mut Job<'_>) -> Result<Found> {
        let Some(wider) = self.wider.as_deref() else {
            return job.search(self);
        };
        let mut found =
            job.widened(|job, is_wide| job.search(if is_wide { wider } else { self }))?;
        found.shorten(self.bounds().dimension(), |x| self.is_padded(x));
        Ok(found)
    }

    fn brief(&self, x: &[f64]) -> Result<Report> {
        Ok(report::brief(self.plan(), &self.fly(x)?))
    }

    fn verify(&self, x: &[f64]) -> Result<Trajectory> {
        self.fly(x)
    }

    fn report(&self, solution: &Trajectory) -> Result<Report> {
        report::of_tour(self.plan(), solution)
    }

    fn can_fly(&self, x: &[f64]) -> bool {
        self.fly(x).is_ok_and(|flown| flown.verification.passed())
    }

    fn front_scenes(&self, points: &[&[f64]]) -> Vec<Option<Scene>> {
        let fly = |x: &&[f64]| Some((self.plan(), self.fly(x).ok()?));
        figures::scenes(&points.iter().map(fly).collect::<Vec<_>>())
    }
}
