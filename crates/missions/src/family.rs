//! What each kind of mission provides.

use std::any::Any;
use std::fmt::Write;

use periapse_optim::Problem;

use crate::figure::Scene;
use crate::search::job::{Found, Job};
use crate::search::point::outputs_at;
use crate::{FrontPoint, Report, Result};

/// What each kind of mission provides.
pub(crate) trait Family: Send + Sync {
    fn problem(&self) -> &dyn Problem;

    /// The objective at a point of [`Self::problem`], or why it has none.
    fn objective(&self, x: &[f64]) -> Result<f64>;

    /// Whether more of the objective is better. [`Self::problem`] then minimises its negative.
    fn maximises(&self) -> bool {
        false
    }

    /// What [`Mission::tour`](crate::Mission::tour) and its like look into.
    fn model(&self) -> Option<&dyn Any> {
        None
    }

    /// The value at `x` by which a checkpoint knows its problem. It must stay as it was released.
    fn fingerprint(&self, x: &[f64]) -> f64 {
        outputs_at(self.problem(), x)[0]
    }

    fn solve(&self, job: &mut Job<'_>) -> Result<Found> {
        job.whole(self.problem())
    }

    /// Flies a reported `x` again.
    fn report(&self, x: &[f64]) -> Result<Report>;

    fn can_fly(&self, x: &[f64]) -> bool {
        self.report(x)
            .is_ok_and(|report| report.failures.is_empty())
    }

    /// The trajectory at each of these points of a front.
    fn front_scenes(&self, points: &[&[f64]]) -> Vec<Option<Scene>> {
        points.iter().map(|x| self.report(x).ok()?.scene).collect()
    }

    /// What a point of a front has in common with others, such as its route.
    fn group_of(&self, _x: &[f64]) -> String {
        String::new()
    }

    /// Adds the verified points of a front, of which there is at least one, to a report.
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
