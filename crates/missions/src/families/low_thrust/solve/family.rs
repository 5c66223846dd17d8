//! The stages of a run.

use periapse_optim::Problem;

use super::improve::improve;
use crate::families::low_thrust::model::{Route, Thrusting};
use crate::families::low_thrust::problem::transcription::Transcription;
use crate::families::low_thrust::{report, verify};
use crate::family::Family;
use crate::figure::Scene;
use crate::patched::{Trajectory, figures::scenes};
use crate::search::choice::Choice;
use crate::search::job::{Found, Job};
use crate::{Error, FrontPoint, Report, Result};

pub(crate) struct LowThrust {
    pub routes: Choice<Route>,
    /// The point that is improved is the cheapest that takes no longer.
    pub improve_within_days: f64,
}

impl LowThrust {
    /// A point of a front, flown again.
    fn fly_guided(&self, x: &[f64]) -> Result<(&Route, Trajectory)> {
        let (route, x) = self.routes.split(x)?;
        let flown = verify::propagate(route, &route.guided(x)?, Thrusting::Impulses(1))?;
        Ok((route, flown))
    }

    /// The quickest point, if none is quick enough.
    fn chosen<'a>(&self, front: &'a [FrontPoint]) -> Option<&'a FrontPoint> {
        let rank = |point: &FrontPoint| {
            (
                (point.objectives[1] - self.improve_within_days).max(0.0),
                point.objectives[0],
            )
        };
        front.iter().min_by(|a, b| {
            rank(a)
                .partial_cmp(&rank(b))
                .unwrap_or(std::cmp::Ordering::Equal)
        })
    }
}

impl Family for LowThrust {
    type Solution = Report;

    fn problem(&self) -> &dyn Problem {
        &self.routes
    }

    fn objective(&self, x: &[f64]) -> Result<f64> {
        let (route, x) = self.routes.split(x)?;
        Ok(route.dv(&route.guided(x)?))
    }

    fn solve(&self, job: &mut Job<'_>) -> Result<Found> {
        job.require_budget(self.routes.options.len() as u64)?;
        let mut front = Vec::new();
        for (index, route) in self.routes.options.iter().enumerate() {
            if job.is_over() {
                break;
            }
            let share = job.budget() / self.routes.options.len() as u64;
            let found = job.stage(route, share)?.front;
            let feasible = found.iter().filter(|point| point.is_feasible());
            let points = feasible.map(|point| self.routes.join(index, point));
            front.extend(points.filter(|point| self.can_fly(&point.x)));
        }
        let none = || {
            Error::Point("the engine reached the target on no route: search for longer".to_owned())
        };
        let chosen = &self.chosen(&front).ok_or_else(none)?.x;
        let (route, x) = self.routes.split(chosen)?;
        let improved = improve(route, &route.guided(x)?, || job.is_cut_short())?;
        Ok(Found {
            x: [&chosen[..1], &improved].concat(),
            front,
        })
    }

    fn report(&self, solution: &Report) -> Result<Report> {
        Ok(solution.clone())
    }

    fn verify(&self, x: &[f64]) -> Result<Report> {
        let (route, variables) = self.routes.pick(x)?;
        let flight = Transcription::new(route).flight(variables)?;
        let trajectory = verify::propagate(route, &flight, Thrusting::Continuous)?;
        report::of_flight(route, &flight, &trajectory)
    }

    fn can_fly(&self, x: &[f64]) -> bool {
        (self.fly_guided(x)).is_ok_and(|(_, flown)| flown.verification.passed())
    }

    fn front_scenes(&self, points: &[&[f64]]) -> Vec<Option<Scene>> {
        let fly = |x: &&[f64]| {
            let (route, flown) = self.fly_guided(x).ok()?;
            Some((&route.itinerary, flown))
        };
        scenes(&points.iter().map(fly).collect::<Vec<_>>())
    }

    fn group_of(&self, x: &[f64]) -> String {
        (self.routes.pick(x)).map_or(String::new(), |(route, _)| route.itinerary.route())
    }

    fn describe_front(&self, front: &[FrontPoint], report: &mut Report) -> Result<()> {
        report::add_fronts(
            self.routes.options.iter(),
            front,
            self.chosen(front),
            report,
        );
        Ok(())
    }
}
