//! A run: one search, or several for a front.

use periapse_optim::{Problem, StopReason};

use super::stage::{Stages, fly};
use crate::families::mga_low_thrust::model::Route;
use crate::families::mga_low_thrust::plan::{Objective, Plan};
use crate::families::mga_low_thrust::problem::Estimate;
use crate::families::mga_low_thrust::report;
use crate::families::mga_low_thrust::solution::Solution;
use crate::{Family, Found, FrontPoint, Job, Report, Result, RunOptions, Solved, solve};

/// The points of a front between its two ends.
const BETWEEN: u32 = 8;

/// A checked plan.
#[derive(Debug)]
pub(crate) struct ThrustTour {
    routes: Vec<Route>,
    objective: Objective,
    estimate: Estimate,
}

impl Plan {
    /// Searches for the best flight, and verifies it. An evaluation is one flight of all the coarse
    /// segments, and the search ends by itself once it stops finding better minima.
    ///
    /// # Errors
    /// [`Error::Plan`](crate::Error::Plan) if the plan breaks a rule, and those of [`solve`].
    pub fn solve(&self, options: RunOptions<'_>) -> Result<Solved<Solution>> {
        solve(&self.name(), ThrustTour::new(self)?, options)
    }
}

impl ThrustTour {
    pub fn new(plan: &Plan) -> Result<Self> {
        let routes = plan.routes()?;
        let estimate = Estimate::new(routes[0].clone())?;
        Ok(Self {
            routes,
            objective: plan.objective,
            estimate,
        })
    }

    /// The quickest flight, and the heaviest within each of several durations up to that of `heaviest`.
    fn front(
        &self,
        stages: &mut Stages<'_, '_>,
        heaviest: (Vec<f64>, Solution),
    ) -> Vec<FrontPoint> {
        let (longest, mut routes) = (heaviest.1.trajectory.duration_days(), self.routes.clone());
        let (mut found, mut shortest) = (vec![heaviest], longest);
        for step in 0..=BETWEEN {
            if stages.job.reason != StopReason::Stagnation {
                break;
            }
            // The mass changes fastest near the quickest.
            let most = shortest
                + (longest - shortest) * (f64::from(step) / f64::from(BETWEEN + 1)).powi(2);
            for route in &mut routes {
                route.craft.is_timed = step == 0;
                route.duration.inspect(|&it| route.ranges[it][1] = most);
            }
            found.extend(
                stages
                    .search(&routes)
                    .ok()
                    .filter(|it| it.1.trajectory.verification.passed()),
            );
            shortest = found
                .iter()
                .map(|it| it.1.trajectory.duration_days())
                .fold(shortest, f64::min);
        }
        let length = found.iter().map(|it| it.0.len()).max().unwrap_or(0);
        let point = |(mut x, solution): (Vec<f64>, Solution)| {
            x.resize(length, 0.0);
            FrontPoint {
                objectives: objectives(&solution),
                x,
            }
        };
        let mut front: Vec<_> = found.into_iter().map(point).collect();
        front.sort_by(|a, b| a.objectives[0].total_cmp(&b.objectives[0]));
        front.dedup_by(|lighter, kept| lighter.objectives[1] >= kept.objectives[1]);
        front
    }
}

/// As they are minimised.
fn objectives(solution: &Solution) -> Vec<f64> {
    vec![-solution.final_mass, solution.trajectory.duration_days()]
}

impl Family for ThrustTour {
    type Solution = Solution;

    fn problem(&self) -> &dyn Problem {
        &self.estimate
    }

    fn maximises(&self) -> bool {
        self.objective != Objective::Time
    }

    fn objective(&self, x: &[f64]) -> Result<f64> {
        Ok(self.verify(x)?.trajectory.objective)
    }

    fn objectives(&self, x: &[f64]) -> Vec<f64> {
        self.verify(x)
            .map_or(vec![f64::NAN; 2], |it| objectives(&it))
    }

    fn solve(&self, job: &mut Job<'_>) -> Result<Found> {
        job.require_budget(1)?;
        let mut stages = Stages::new(job)?;
        let best = stages.search(&self.routes)?;
        if self.objective != Objective::Front || !best.1.trajectory.verification.passed() {
            return Ok(Found::at(best.0));
        }
        let front = self.front(&mut stages, best);
        Ok(Found {
            x: front[0].x.clone(),
            front,
        })
    }

    fn verify(&self, x: &[f64]) -> Result<Solution> {
        fly(&self.routes, x)
    }

    fn report(&self, solution: &Solution) -> Result<Report> {
        report::of(&self.routes[solution.route], solution)
    }
}
