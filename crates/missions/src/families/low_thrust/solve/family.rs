//! The stages of a run.

use periapse_optim::hopping::Landscape;
use periapse_optim::{Mopso, Nsga2, Problem, Search, Stop};

use super::improve::{Draft, Routes};
use crate::families::low_thrust::model::{Route, Thrusting};
use crate::families::low_thrust::plan::{Place, Plan};
use crate::families::low_thrust::problem::{Guided, transcription};
use crate::families::low_thrust::solution::Solution;
use crate::families::low_thrust::{report, verify};
use crate::figure::Scene;
use crate::patched::{Trajectory, figures::scenes};
use crate::search::choice::Choice;
use crate::{Error, Family, Found, FrontPoint, Job, Report, Result, RunOptions, Solved};

/// For so many evaluations of the fronts, the improvement has a round of descents. It has at least the second
/// number of rounds, and at most the third.
const ROUNDS: (u64, u64, u64) = (100_000, 4, 200);

impl Plan {
    /// Searches each route for its front of Δv (km/s) against duration (days), then for the flight
    /// of least Δv within [a duration](Self::improve_within_days), and verifies that. The fronts are in [`RunResult::front`](crate::RunResult::front), where each
    /// point's `x` begins with the number of its route.
    ///
    /// The default search is that of the preset `kuiper`: NSGA-II and MOPSO on eight islands, with
    /// 300,000 evaluations a route.
    ///
    /// # Errors
    /// A value that breaks a rule or was never set, by name; [`Error::Point`] if the search finds
    /// no flight that the engine can make; and those of [`solve`](crate::solve).
    pub fn solve(self, options: RunOptions<'_>) -> Result<Solved<Solution>> {
        let family = LowThrust::new(&self, |place, cause| match (place, cause) {
            (Place::Route(index), Error::Plan { part, message }) => Error::Plan {
                part,
                message: format!("route {index}: {message}"),
            },
            (_, cause) => cause,
        })?;
        let search = Search::default()
            .optimizers(vec![Nsga2::default().into(), Mopso::default().into()])
            .islands(8)
            .stop(Stop::evaluations(
                300_000 * family.routes.options.len() as u64,
            ));
        let name = format!("Low thrust to {} au", self.distance_au);
        crate::solve(&name, family, options.or_search(search))
    }
}

pub(crate) struct LowThrust {
    routes: Choice<Guided>,
    improve_within_days: f64,
}

impl LowThrust {
    /// `blame` is as in [`Plan::checked_routes`].
    pub fn new(plan: &Plan, blame: impl Fn(Place, Error) -> Error) -> Result<Self> {
        let routes = plan.checked_routes(blame)?.into_iter().map(Guided::new);
        Ok(Self {
            routes: Choice::new(routes.collect::<Result<_>>()?, 2)?,
            improve_within_days: plan.improve_within_days,
        })
    }

    /// A point of a front, flown again.
    fn verify_guided(&self, x: &[f64]) -> Result<(&Route, Trajectory)> {
        let (guided, x) = self.routes.split(x)?;
        let flown = verify::propagate(&guided.route, &guided.flight(x)?, Thrusting::Impulsive)?;
        Ok((&guided.route, flown))
    }

    /// The cheapest point that is quick enough, or else the quickest.
    fn chosen<'a>(&self, front: &'a [FrontPoint]) -> Option<&'a FrontPoint> {
        let late = |point: &FrontPoint| (point.objectives[1] - self.improve_within_days).max(0.0);
        front.iter().min_by(|a, b| {
            (late(a).total_cmp(&late(b))).then(a.objectives[0].total_cmp(&b.objectives[0]))
        })
    }

    /// The vector of the best flight within the duration, or within that of `chosen` if no point of a front is so quick.
    fn improve(&self, chosen: &FrontPoint, job: &Job<'_>) -> Result<Vec<f64>> {
        let routes = Routes {
            options: &self.routes.options,
            most_days: self.improve_within_days.max(chosen.objectives[1]),
        };
        let joined = |(index, point): &Draft| [&[*index as f64], &point[..]].concat();
        let verified_dv = |draft: &Draft| {
            let flown = self.verify(&joined(draft)).ok()?.trajectory;
            flown.verification.passed().then_some(flown.objective)
        };
        let (seed, rounds) = (
            job.seed(),
            (job.budget() / ROUNDS.0).clamp(ROUNDS.1, ROUNDS.2),
        );
        let pool = job.pool()?;
        let found = routes.search(&pool, seed, rounds, verified_dv, || job.is_cut_short());
        if let Some((_, draft)) = found.filter(|it| it.0 <= chosen.objectives[0]) {
            return Ok(joined(&draft));
        }
        let (guided, x) = self.routes.split(&chosen.x)?;
        let point = transcription::encode(&guided.route, &guided.flight(x)?)?;
        let start = (chosen.x[0] as usize, point);
        let mut draft = start.clone();
        routes.descend(&mut draft);
        Ok(joined(&routes.close(draft).unwrap_or(start)))
    }
}

impl Family for LowThrust {
    type Solution = Solution;

    fn problem(&self) -> &dyn Problem {
        &self.routes
    }

    fn objective(&self, x: &[f64]) -> Result<f64> {
        let (guided, x) = self.routes.split(x)?;
        Ok(guided.route.dv(&guided.flight(x)?))
    }

    fn solve(&self, job: &mut Job<'_>) -> Result<Found> {
        let count = self.routes.options.len() as u64;
        job.require_budget(count)?;
        let mut front = Vec::new();
        for (index, guided) in self.routes.options.iter().enumerate() {
            if job.is_over() {
                break;
            }
            let found = job.stage(guided, job.budget() / count)?.front;
            let feasible = found.iter().filter(|point| point.is_feasible());
            let points = feasible.map(|point| self.routes.join(index, point));
            front.extend(points.filter(|point| self.can_fly(&point.x)));
        }
        let none = || {
            Error::Point("the engine reached the target on no route: search for longer".to_owned())
        };
        let x = self.improve(self.chosen(&front).ok_or_else(none)?, job)?;
        Ok(Found { x, front })
    }

    fn verify(&self, x: &[f64]) -> Result<Solution> {
        let (Guided { route, .. }, point) = self.routes.pick(x)?;
        let flight = transcription::decode(route, point)?;
        Ok(Solution {
            route: x[0] as usize,
            trajectory: verify::propagate(route, &flight, Thrusting::Continuous)?,
            launch_mass: flight.launch_mass,
            legs: flight.legs,
        })
    }

    fn report(&self, solution: &Solution) -> Result<Report> {
        report::of_solution(&self.routes.options[solution.route].route, solution)
    }

    fn can_fly(&self, x: &[f64]) -> bool {
        (self.verify_guided(x)).is_ok_and(|(_, flown)| flown.verification.passed())
    }

    fn front_scenes(&self, points: &[&[f64]]) -> Vec<Option<Scene>> {
        let fly = |x: &&[f64]| {
            let (route, flown) = self.verify_guided(x).ok()?;
            Some((&route.itinerary, flown))
        };
        scenes(&points.iter().map(fly).collect::<Vec<_>>())
    }

    fn group_of(&self, x: &[f64]) -> String {
        (self.routes.pick(x)).map_or(String::new(), |(guided, _)| guided.route.itinerary.route())
    }

    fn describe_front(&self, front: &[FrontPoint], report: &mut Report) -> Result<()> {
        let routes = self.routes.options.iter().map(|guided| &guided.route);
        report::add_fronts(routes, front, self.chosen(front), report);
        Ok(())
    }
}
