//! Searches for a front of Δv against miss, and corrects its points to meet the target. Each
//! attempt also searches backwards from the target.

use std::ops::RangeInclusive;

use periapse_optim::{Problem, Solution};

use super::arrivals;
use crate::families::lunar::model::design::fixed;
use crate::families::lunar::model::flight::{Knot, Row, check_duration};
use crate::families::lunar::model::{Craft, DAYS, KM, MODEL, MOON};
use crate::families::lunar::plan::Plan;
use crate::families::lunar::problem::ballistic::{Coast, FINE, ROUGH};
use crate::families::lunar::problem::shooting::{JUST_AFTER, Shooting, Weights};
use crate::families::lunar::report;
use crate::families::lunar::solution::{Arrival, Trajectory};
use crate::families::lunar::verify::{MAX_MISS_KM, Verification};
use crate::family::Family;
use crate::search::job::{Found, Job};
use crate::{Error, FrontPoint, Report, Result};

/// About as many as the fixed steps give.
const ROWS_A_STEP: usize = 2;

/// A scenario of kind `lunar-two-impulse`.
pub(crate) struct TwoImpulse {
    shooting: Shooting,
    craft: Craft,
    attempts: u64,
}

impl TwoImpulse {
    pub fn new(plan: &Plan, tof_days: &RangeInclusive<f64>) -> Result<Self> {
        let (parking, target) = (plan.parking_orbit(), plan.target_orbit()?);
        Ok(Self {
            shooting: Shooting::new(parking, target, tof_days, Weights::TOTAL_DV)?,
            craft: plan.craft(),
            attempts: plan.attempts,
        })
    }

    fn coast(&self, x: &[f64]) -> Result<Coast> {
        let x @ [_, _, _, duration] = fixed(x)?;
        check_duration(duration)?;
        let none = || Error::Point("the flight has no perilune in the time allowed".to_owned());
        self.shooting.coast(FINE, x).ok_or_else(none)
    }

    /// The total Δv and the vector of the first of `coasts` that verifies.
    fn cheapest(&self, coasts: Vec<Coast>) -> Option<(f64, Vec<f64>)> {
        coasts.into_iter().find_map(|coast| {
            let x = [&coast.launch.values()[..], &[coast.duration() + JUST_AFTER]].concat();
            let flown = self.verify(&x).ok()?;
            (flown.failures.is_empty()).then_some((flown.total_dv_km_s(), x))
        })
    }

    /// The rows up to the second impulse.
    fn repropagate(&self, coast: &Coast) -> Result<(Vec<Row>, Verification)> {
        let Shooting {
            parking, durations, ..
        } = &self.shooting;
        let Coast { launch, arrival } = coast;
        let mut rows = (self.craft).rows(parking, launch, [Knot::off(arrival.time)])?;
        // A flyby of the Moon magnifies the error of those fixed steps from metres to thousands of
        // km. The rows of such a flight are taken from the integrator that found it.
        let stray = |row: &Row| MOON.distance(&row.state) - MOON.distance(&arrival.state);
        if (rows.last()).is_some_and(|last| stray(last).abs() * KM > MAX_MISS_KM) {
            let first = Row::first(parking, launch);
            let path = (FINE.fly(&MODEL, first.time, first.state, arrival.time)?).record()?;
            let row = |(time, state)| Row {
                time,
                state,
                ..first
            };
            rows = path.samples(ROWS_A_STEP).map(row).collect();
        }
        let verification = Verification::of(&rows, &self.craft, parking, durations.end() * DAYS)?;
        Ok((rows, verification))
    }
}

impl Family for TwoImpulse {
    type Solution = Trajectory;

    fn problem(&self) -> &dyn Problem {
        &self.shooting
    }

    fn objective(&self, x: &[f64]) -> Result<f64> {
        Ok(self.shooting.cost(&self.coast(x)?))
    }

    fn solve(&self, job: &mut Job<'_>) -> Result<Found> {
        job.require_budget(self.attempts)?;
        let (mut points, mut best) = (Vec::new(), None::<(f64, Vec<f64>)>);
        let (share, pool) = (job.budget() / self.attempts, job.pool()?);
        for attempt in 0..self.attempts {
            let front = job.auxiliary_stage(&self.shooting, share)?.front;
            let forwards = self.cheapest(self.shooting.corrected(&front));
            // Half as many samples as evaluations, which are not counted: released checkpoints
            // hold each stage's budget, and its seed follows from the count.
            let samples = attempt * (share / 2)..(attempt + 1) * (share / 2);
            let backwards = self.cheapest(arrivals::search(&self.shooting, samples, job, &pool));
            best = [best, forwards, backwards]
                .into_iter()
                .flatten()
                .min_by(|a, b| a.0.total_cmp(&b.0));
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

    fn report(&self, solution: &Trajectory) -> Result<Report> {
        report::of(solution, None)
    }

    fn verify(&self, x: &[f64]) -> Result<Trajectory> {
        let coast = self.coast(x)?;
        let (rows, mut verification) = self.repropagate(&coast)?;
        let arrival = Arrival::Impulse(verification.insertion(&self.shooting.target));
        Ok(Trajectory::new(
            self.craft,
            coast.launch,
            rows,
            arrival,
            verification,
        ))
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
