//! Ballistic capture, by patching the Sun-Earth and Earth-Moon three-body problems on a section.
//!
//! The patch point lies inside the stable manifold of an Earth-Moon L2 orbit, so that it goes on to
//! the Moon, and outside the unstable manifold of the Sun-Earth L2 orbit of its own energy, so that
//! it came from Earth. The patched path is then corrected to a coast of the bicircular model.
//!
//! # References
//! - Agüera (2017), section 5.1.

use periapse_optim::Problem;

use crate::families::lunar::model::design::fixed;
use crate::families::lunar::model::flight::{Knot, check_duration};
use crate::families::lunar::model::{Craft, DAYS, Launch};
use crate::families::lunar::plan::{Manifolds, Plan};
use crate::families::lunar::problem::patch::{PatchPoint, Patched, Patching};
use crate::families::lunar::report;
use crate::families::lunar::solution::{Arrival, Capture, Trajectory};
use crate::families::lunar::verify::Verification;
use crate::family::Family;
use crate::search::job::{Found, Job};
use crate::{Error, Report, Result};

/// A scenario of kind `lunar-manifold`. Its result is the point of [`Patching`], then the
/// (α, β, t₀, δ) of the corrected coast.
pub(crate) struct Manifold {
    patching: Patching,
    craft: Craft,
    attempts: u64,
}

impl Manifold {
    pub fn new(plan: &Plan, given: &Manifolds) -> Result<Self> {
        Ok(Self {
            patching: Patching::new(plan.parking_orbit(), given)?,
            craft: plan.craft(),
            attempts: plan.attempts,
        })
    }

    fn patched(&self, x: [f64; 4]) -> Result<Patched> {
        let none =
            || Error::Point("no path through the patch point joins Earth and the Moon".to_owned());
        self.patching.patched(PatchPoint::of(x)).ok_or_else(none)
    }
}

impl Family for Manifold {
    type Solution = Trajectory;

    fn problem(&self) -> &dyn Problem {
        &self.patching
    }

    fn objective(&self, x: &[f64]) -> Result<f64> {
        Ok(self.patched(fixed(x)?)?.days)
    }

    fn solve(&self, job: &mut Job<'_>) -> Result<Found> {
        job.require_budget(self.attempts)?;
        let mut best: Option<(f64, Vec<f64>)> = None;
        for _ in 0..self.attempts {
            let patch = job
                .auxiliary_stage(&self.patching, job.budget() / self.attempts)?
                .best
                .x;
            let corrected = self.patching.corrected(&patch).map(|coast| {
                let x = [&patch[..], &coast.launch.values(), &[coast.duration()]].concat();
                (coast.duration() * DAYS, x)
            });
            let flown = corrected.filter(|(_, x)| self.can_fly(x));
            best = best
                .into_iter()
                .chain(flown)
                .min_by(|a, b| a.0.total_cmp(&b.0));
            if job.advance(0, best.as_ref().map(|best| best.0)) {
                break;
            }
        }
        let advice = "no patched transfer could be corrected to fly: search for longer, or allow more days or a larger impulse";
        let (_, x) = best.ok_or_else(|| Error::Point(advice.to_owned()))?;
        Ok(Found::at(x))
    }

    fn report(&self, solution: &Trajectory) -> Result<Report> {
        report::of(solution, Some(&self.patching))
    }

    fn verify(&self, x: &[f64]) -> Result<Trajectory> {
        let [bearing, phase, reach, section, alpha, beta, start, duration] = fixed(x)?;
        check_duration(duration)?;
        let Patching {
            parking,
            perilune,
            max_days,
            ..
        } = &self.patching;
        let launch = Launch::of([alpha, beta, start]);
        let rows = self
            .craft
            .rows(parking, &launch, [Knot::off(start + duration)])?;
        let mut verification = Verification::of(&rows, &self.craft, parking, *max_days)?;
        let [altitude_km, energy_km2_s2] = verification.capture(perilune);
        let patched = Box::new(self.patched([bearing, phase, reach, section])?);
        let arrival = Arrival::Capture(Capture {
            altitude_km,
            energy_km2_s2,
            patched,
        });
        Ok(Trajectory::new(
            self.craft,
            launch,
            rows,
            arrival,
            verification,
        ))
    }
}
