//! Searches for a front of Δv against miss, and corrects its points to meet the target.

use periapse_optim::{Problem, Solution};

use crate::families::lunar::model::design::fixed;
use crate::families::lunar::model::flight::{Knot, Row, check_duration};
use crate::families::lunar::model::{Craft, DAYS, KM, MOON};
use crate::families::lunar::problem::ballistic::{Coast, FINE, ROUGH};
use crate::families::lunar::problem::shooting::{JUST_AFTER, Shooting};
use crate::families::lunar::report::figures;
use crate::families::lunar::verify::{MAX_MISS_KM, Verification};
use crate::family::Family;
use crate::search::job::{Found, Job};
use crate::{Error, FrontPoint, Report, Result};

/// A scenario of kind `lunar-two-impulse`.
pub(crate) struct TwoImpulse {
    pub shooting: Shooting,
    pub craft: Craft,
    pub attempts: u64,
}

impl TwoImpulse {
    fn coast(&self, x: &[f64]) -> Result<Coast> {
        let x = fixed(x)?;
        check_duration(x[3])?;
        let none = || Error::Point("the flight has no perilune in the time allowed".to_owned());
        self.shooting.coast(FINE, x).ok_or_else(none)
    }

    /// The rows up to the second impulse.
    fn repropagate(&self, coast: &Coast) -> Result<(Vec<Row>, Verification)> {
        let Shooting {
            parking, bounds, ..
        } = &self.shooting;
        let rows = (self.craft).rows(parking, &coast.launch, [Knot::off(coast.arrival.time)])?;
        let verification = Verification::of(&rows, &self.craft, parking, bounds.upper()[3] * DAYS)?;
        Ok((rows, verification))
    }
}

impl Family for TwoImpulse {
    type Solution = Report;

    fn problem(&self) -> &dyn Problem {
        &self.shooting
    }

    fn objective(&self, x: &[f64]) -> Result<f64> {
        Ok(self.shooting.cost(&self.coast(x)?))
    }

    fn solve(&self, job: &mut Job<'_>) -> Result<Found> {
        job.require_budget(self.attempts)?;
        let (mut points, mut best) = (Vec::new(), None::<(f64, Vec<f64>)>);
        for _ in 0..self.attempts {
            let front = job
                .auxiliary_stage(&self.shooting, job.budget() / self.attempts)?
                .front;
            let corrected = self
                .shooting
                .corrected(&front)
                .into_iter()
                .find_map(|coast| {
                    let x = [&coast.launch.values()[..], &[coast.duration() + JUST_AFTER]].concat();
                    let report = self.verify(&x).ok()?;
                    report.failures.is_empty().then_some((report.objective, x))
                });
            best = (best.into_iter().chain(corrected)).min_by(|a, b| a.0.total_cmp(&b.0));
            points.extend(front);
            if job.advance(0, best.as_ref().map(|best| best.0)) {
                break;
            }
        }
        // With nothing corrected, the nearest miss is reported as a failure.
        let nearest = (points.iter()).min_by(|a, b| a.objectives[1].total_cmp(&b.objectives[1]));
        let x = best
            .map(|best| best.1)
            .or(nearest.map(|point| point.x.clone()));
        Ok(Found {
            x: x.unwrap_or_default(),
            front: merged(points),
        })
    }

    fn report(&self, solution: &Report) -> Result<Report> {
        Ok(solution.clone())
    }

    fn verify(&self, x: &[f64]) -> Result<Report> {
        let coast = self.coast(x)?;
        let (rows, mut verification) = self.repropagate(&coast)?;
        let insertion = verification.insertion(&self.shooting.target);
        let second = insertion.impulse_km_s;
        let (first, days) = (verification.impulse_km_s, verification.days);
        let summary = format!(
            "departure  {first:.4} km/s, with α {:.2}°, β {:.5} and t0 {:.4}\n\
             arrival    {second:.4} km/s on day {days:.1}, {:.3} km over the Moon\n\
             total      {:.4} km/s\n",
            x[0].to_degrees(),
            x[1],
            x[2],
            insertion.altitude_km,
            first + second,
        );
        let mut report = verification.report(first + second, summary, &rows, &self.craft);
        report.name_objective("total Δv", "km/s");
        report.name_objective("miss of the perilune", "km");
        report.set("arrival_impulse_km_s", second);
        report.set("perilune_distance_km", insertion.distance_km);
        report.set("miss_km", insertion.miss_km);
        figures::add_paths(&mut report, &rows, &[]);
        Ok(report)
    }

    /// A point of the front need not meet the target, but must miss it by what it says.
    fn can_fly(&self, x: &[f64]) -> bool {
        let flown = |coast: Coast| {
            let (rows, verification) = self.repropagate(&coast).ok()?;
            let searched = self.shooting.coast(ROUGH, fixed(x).ok()?)?.arrival.state;
            let doubt = MOON.distance(&rows.last()?.state) - MOON.distance(&searched);
            Some(verification.failures.is_empty() && doubt.abs() * KM <= MAX_MISS_KM)
        };
        self.coast(x).ok().and_then(flown).unwrap_or(false)
    }
}

/// The feasible points that no other betters in both objectives.
fn merged(mut points: Vec<Solution>) -> Vec<FrontPoint> {
    points.retain(Solution::is_feasible);
    points.sort_by(|a, b| a.objective().total_cmp(&b.objective()));
    points.dedup_by(|dearer, kept| dearer.objectives[1] >= kept.objectives[1]);
    let point = |Solution { x, objectives, .. }| FrontPoint { objectives, x };
    points.into_iter().map(point).collect()
}
