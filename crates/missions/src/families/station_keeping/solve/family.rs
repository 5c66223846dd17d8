//! The way from a study to its report.

use periapse_dynamics::three_body::Lagrange;
use periapse_optim::{Nsga2, Problem, Search, Stop};

use super::tuning;
use crate::families::station_keeping::model::{Gain, Study};
use crate::families::station_keeping::plan::Plan;
use crate::families::station_keeping::report;
use crate::families::station_keeping::solution::{Solution, TunedGain};
use crate::families::station_keeping::verify::Row;
use crate::figure::Scene;
use crate::{Error, Family, Found, FrontPoint, Job, Report, Result, RunOptions, Solved, solve};

impl Plan {
    /// Tunes each controller, and flies each at every point. The result has their fronts of Δv
    /// against error. Unless `options` has a search, it is that of the preset `lagrange-control`:
    /// NSGA-II, for 1024 evaluations among all the controllers.
    ///
    /// # Errors
    /// [`Error::Plan`] if the plan breaks a rule, named by the key that a scenario file would have,
    /// and those of [`solve`].
    pub fn solve(self, options: RunOptions<'_>) -> Result<Solved<Solution>> {
        // Few gains and long flights suit a small population: this one fills the widest SIMD lanes.
        let search = Search::default()
            .optimizer(Nsga2::default().population(16).into())
            .stop(Stop::evaluations(1024));
        solve("station keeping", self.study()?, options.or_search(search))
    }
}

impl Family for Study {
    type Solution = Solution;

    fn problem(&self) -> &dyn Problem {
        self
    }

    fn objective(&self, x: &[f64]) -> Result<f64> {
        let (score, law) = (self.score(x)?, &self.controllers[self.subject(x)?]);
        if score.time_lost > 0.0 && !law.is_free_drift() {
            return Err(Error::Point(format!(
                "{} loses the point with these gains",
                law.name
            )));
        }
        Ok(score.dv_m_s)
    }

    fn solve(&self, job: &mut Job<'_>) -> Result<Found> {
        tuning::solve(self, job)
    }

    fn verify(&self, x: &[f64]) -> Result<Solution> {
        let subject = self.subject(x)?;
        let (mut flights, mut failures, mut gains) = (Vec::new(), Vec::new(), Vec::new());
        for environment in 0..self.environments.len() {
            for controller in 0..self.controllers.len() {
                let tuned = self.tuned(controller, x);
                for &point in &self.points {
                    let row = Row::fly(self, environment, controller, point, &tuned)?;
                    failures.extend(row.failure(self, subject));
                    flights.push(row.into_flight(self));
                }
            }
        }
        for (index, law) in self.controllers.iter().enumerate() {
            let own = law.gains.iter().zip(&x[self.gains_of(index)]);
            gains.extend(own.map(|((gain, _), &logarithm)| TunedGain {
                controller: law.name.clone(),
                name: gain.key(),
                value: Gain::from_variable(logarithm),
            }));
        }
        let score = self.score(x)?;
        Ok(Solution {
            controller: self.controllers[subject].name.clone(),
            dv_m_s: score.dv_m_s,
            largest_error_m: score.error_m,
            gains,
            flights,
            failures,
        })
    }

    fn report(&self, solution: &Solution) -> Result<Report> {
        report::report(self, solution)
    }

    fn can_fly(&self, x: &[f64]) -> bool {
        let holds = |&point: &Lagrange| {
            let flown = self
                .subject(x)
                .and_then(|index| Row::fly(self, 0, index, point, &self.tuned(index, x)));
            flown.is_ok_and(|row| row.disagreement().is_none() && !row.flown.is_lost)
        };
        self.tuning_points.iter().all(holds)
    }

    fn front_scenes(&self, points: &[&[f64]]) -> Vec<Option<Scene>> {
        points
            .iter()
            .map(|x| report::offset_scene(self, x).ok())
            .collect()
    }

    fn group_of(&self, x: &[f64]) -> String {
        let name = |index: usize| self.controllers[index].name.clone();
        self.subject(x).map(name).unwrap_or_default()
    }

    fn describe_front(&self, front: &[FrontPoint], report: &mut Report) -> Result<()> {
        report::describe_front(self, front, report);
        Ok(())
    }
}
