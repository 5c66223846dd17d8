//! The way from a study to its report.

use std::fmt::Write;

use periapse_dynamics::three_body::Lagrange;
use periapse_optim::Problem;

use super::tuning;
use crate::families::station_keeping::model::{Study, three_digits};
use crate::families::station_keeping::report;
use crate::families::station_keeping::verify::Row;
use crate::figure::Scene;
use crate::{Error, Family, Found, FrontPoint, Job, Report, Result};

impl Family for Study {
    type Solution = Report;

    fn problem(&self) -> &dyn Problem {
        self
    }

    fn objective(&self, x: &[f64]) -> Result<f64> {
        let ([dv, _, time_lost], law) = (self.score(x)?, &self.controllers[self.subject(x)?]);
        if time_lost > 0.0 && !law.is_free_drift() {
            return Err(Error::Point(format!(
                "{} loses the point with these gains",
                law.name
            )));
        }
        Ok(dv)
    }

    fn solve(&self, job: &mut Job<'_>) -> Result<Found> {
        tuning::solve(self, job)
    }

    fn report(&self, solution: &Report) -> Result<Report> {
        Ok(solution.clone())
    }

    fn verify(&self, x: &[f64]) -> Result<Report> {
        report::report(self, x)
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
        for (index, law) in self.controllers.iter().enumerate() {
            let own: Vec<_> = front
                .iter()
                .filter(|point| point.x[0] == index as f64)
                .collect();
            let describe = |point: &FrontPoint| {
                let (dv, error) = (point.objectives[0], point.objectives[1]);
                format!("{} m/s within {} m", three_digits(dv), three_digits(error))
            };
            if let Some((first, last)) = own.first().zip(own.last()) {
                let (name, count) = (&law.name, own.len());
                let (first, last) = (describe(first), describe(last));
                let _ = writeln!(
                    report.summary,
                    "front      {name}: {count} points, {first} to {last}"
                );
            }
        }
        Ok(())
    }
}
