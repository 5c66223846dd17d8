//! A search with manoeuvres that takes its dates from a search without them.
//!
//! Over wide ranges of flight time, MGA-1DSM has too many basins to search blind. MGA has a quarter
//! of the variables, and a good mission with manoeuvres usually lies near a good one without.

use periapse_optim::{Problem, Solution};

use crate::error::Part;
use crate::families::gravity_assist::problem::Tour;
use crate::family::Family;
use crate::patched::{FlybyModel, Leg, Model, Plan, Trajectory};
use crate::search::job::{Found, Job};
use crate::{Error, Report, Result};

/// Each is centred on the best so far, so the flight times can move on from round to round.
const ROUNDS: u64 = 3;
/// A round varies each flight time by this share of itself.
const REACH: f64 = 0.25;

/// An MGA-1DSM tour whose search takes its dates from one with no manoeuvres: a scenario's
/// `first_guess = "mga"`. Run it with [`solve`](crate::solve).
#[derive(Clone, Debug)]
pub struct Staged {
    tour: Tour,
    plain: Tour,
}

impl Staged {
    /// Stages the search of `tour`.
    ///
    /// # Errors
    /// [`Error::Plan`] if the tour has no manoeuvres, or two objectives.
    pub fn new(tour: Tour) -> Result<Self> {
        if matches!(tour.plan().model, Model::Mga(_)) || tour.plan().trade_against_duration {
            return Err(Error::Plan {
                part: Part::Launch,
                message: "a staged search is for MGA-1DSM with one objective".to_owned(),
            });
        }
        let plain = Tour::new(Plan {
            model: Model::Mga(FlybyModel::TurnLimited),
            ..tour.plan().clone()
        })?;
        Ok(Self { tour, plain })
    }

    fn around(&self, tofs: &[f64]) -> Result<Tour> {
        let mut plan = self.tour.plan().clone();
        let is_free = |(leg, _): &(&mut Leg, _)| leg.arrive.is_none() && leg.resonance.is_none();
        for (leg, days) in plan.legs.iter_mut().zip(tofs).filter(is_free) {
            let (shortest, longest) = leg.tof_days.clone().into_inner();
            leg.tof_days = shortest.max(days * (1.0 - REACH))..=longest.min(days * (1.0 + REACH));
        }
        Tour::new(plan)
    }
}

impl Family for Staged {
    type Solution = Trajectory;

    fn problem(&self) -> &dyn Problem {
        &self.tour
    }

    fn model(&self) -> Option<&dyn std::any::Any> {
        Some(&self.tour)
    }

    fn fingerprint(&self, x: &[f64]) -> f64 {
        self.tour.fingerprint(x)
    }

    fn objective(&self, x: &[f64]) -> Result<f64> {
        self.tour.objective(x)
    }

    fn maximises(&self) -> bool {
        self.tour.maximises()
    }

    fn solve(&self, job: &mut Job<'_>) -> Result<Found> {
        job.require_budget(ROUNDS + 1)?;
        let first = job.stage(&self.plain, (job.budget() / 10).max(1))?.best;
        let search_around = |job: &mut Job<'_>, tofs: &[f64], round: u64| -> Result<Solution> {
            let share = job.budget().saturating_sub(job.evaluations) / (ROUNDS - round);
            Ok(job.stage(&self.around(tofs)?, share)?.best)
        };
        let rank = |solution: &Solution| (solution.violation, solution.objective());
        let mut best = search_around(job, &first.x[self.plain.layout.tofs..], 0)?;
        for round in 1..ROUNDS {
            if job.is_over() {
                break;
            }
            let found = search_around(job, &best.x[self.tour.layout.tofs..], round)?;
            if rank(&found) < rank(&best) {
                best = found;
            }
        }
        Ok(Found::at(best.x))
    }

    fn verify(&self, x: &[f64]) -> Result<Trajectory> {
        self.tour.fly(x)
    }

    fn report(&self, solution: &Trajectory) -> Result<Report> {
        self.tour.report(solution)
    }
}
