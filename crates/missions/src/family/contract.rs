//! What each kind of mission provides.

use std::any::Any;
use std::fmt::Write;

use periapse_optim::Problem;

use crate::figure::Scene;
use crate::search::job::{Found, Job};
use crate::search::point::{finite_at, outputs_at};
use crate::{FrontPoint, Report, Result};

/// A kind of mission: a problem to search, a check of what is found, and a report of it.
///
/// A run goes from [`Self::solve`] to [`Self::verify`] to [`Self::report`]. Only a vector of numbers
/// passes from the first to the second. That vector is what `result.json` stores, so a replay
/// verifies exactly what the run did.
///
/// Run a family with [`solve`](crate::solve), or give it scenario files through a
/// [`Registry`](crate::Registry). The example `own_family` does both.
pub trait Family: Send + Sync + 'static {
    /// A solution in the mission's own terms.
    type Solution: 'static;

    /// What the search minimises.
    fn problem(&self) -> &dyn Problem;

    /// Flies the vector that [`Self::solve`] found, by other means than the problem's own.
    ///
    /// # Errors
    /// Only if `x` describes no trajectory; it may come from a damaged file, and have any length.
    /// A trajectory that cannot be flown is a solution, whose report has failures.
    fn verify(&self, x: &[f64]) -> Result<Self::Solution>;

    /// The solution's objective, failures, table, fields, figures and files.
    fn report(&self, solution: &Self::Solution) -> Result<Report>;

    /// Whether more of the objective is better. [`Self::problem`] then minimises its negative.
    fn maximises(&self) -> bool {
        false
    }

    /// The objective at a point of [`Self::problem`], or why it has none.
    fn objective(&self, x: &[f64]) -> Result<f64> {
        let value = finite_at(self.problem(), x)?;
        Ok(if self.maximises() { -value } else { value })
    }

    /// Finds the vector to verify. By default that is the best point of one search of
    /// [`Self::problem`]. A family that works in stages may go on from there to any other vector.
    fn solve(&self, job: &mut Job<'_>) -> Result<Found> {
        job.search(self.problem())
    }

    /// What [`Mission::tour`](crate::Mission::tour) looks into.
    #[doc(hidden)]
    fn model(&self) -> Option<&dyn Any> {
        None
    }

    /// The value at `x` by which a checkpoint knows its problem. It must stay as it was released.
    #[doc(hidden)]
    fn fingerprint(&self, x: &[f64]) -> f64 {
        outputs_at(self.problem(), x)[0]
    }

    /// What is minimised at a point of a front, and perhaps more after it.
    #[doc(hidden)]
    fn objectives(&self, x: &[f64]) -> Vec<f64> {
        outputs_at(self.problem(), x)
    }

    /// Whether a point of a front passes.
    #[doc(hidden)]
    fn can_fly(&self, x: &[f64]) -> bool {
        report_of(self, x).is_ok_and(|report| report.failures.is_empty())
    }

    /// The objective, the failures and a few fields at `x`, for a row of a ranking.
    #[doc(hidden)]
    fn brief(&self, x: &[f64]) -> Result<Report> {
        report_of(self, x)
    }

    /// The trajectory at each of these points of a front.
    #[doc(hidden)]
    fn front_scenes(&self, points: &[&[f64]]) -> Vec<Option<Scene>> {
        points
            .iter()
            .map(|x| report_of(self, x).ok()?.scene)
            .collect()
    }

    /// What a point of a front has in common with others, such as its route.
    #[doc(hidden)]
    fn group_of(&self, _x: &[f64]) -> String {
        String::new()
    }

    /// Adds the verified points of a front, of which there is at least one, to a report.
    #[doc(hidden)]
    fn describe_front(&self, front: &[FrontPoint], report: &mut Report) -> Result<()> {
        let ends = [front.first(), front.last()].into_iter().flatten();
        let ends: Vec<_> = ends
            .map(|point| format!("{:.3?}", point.objectives))
            .collect();
        let _ = writeln!(
            report.summary,
            "front      {} verified points, {}",
            front.len(),
            ends.join(" to ")
        );
        Ok(())
    }
}

fn report_of(family: &(impl Family + ?Sized), x: &[f64]) -> Result<Report> {
    family.report(&family.verify(x)?)
}
