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
use crate::families::lunar::problem::patch::{Patched, Patching};
use crate::families::lunar::report::figures;
use crate::families::lunar::report::portrait::Portrait;
use crate::families::lunar::verify::Verification;
use crate::family::Family;
use crate::search::job::{Found, Job};
use crate::{Error, Report, Result};

/// A scenario of kind `lunar-manifold`. Its result is the point of [`Patching`], then the
/// (α, β, t₀, δ) of the corrected coast.
pub(crate) struct Manifold {
    pub patching: Patching,
    pub craft: Craft,
    pub attempts: u64,
}

impl Manifold {
    fn patched(&self, x: [f64; 4]) -> Result<Patched> {
        let none =
            || Error::Point("no path through the patch point joins Earth and the Moon".to_owned());
        self.patching.patched(x).ok_or_else(none)
    }
}

impl Family for Manifold {
    type Solution = Report;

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
        Ok(Found {
            x,
            front: Vec::new(),
        })
    }

    fn report(&self, solution: &Report) -> Result<Report> {
        Ok(solution.clone())
    }

    fn verify(&self, x: &[f64]) -> Result<Report> {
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
        let [altitude, energy] = verification.capture(perilune);

        let patched = self.patched([bearing, phase, reach, section])?;
        let portrait = Portrait::new(&self.patching, &patched, bearing, section)?;
        let days = verification.days;
        let summary = format!(
            "departure  {:.4} km/s, with α {:.2}°, β {beta:.5} and t0 {start:.4}\n\
             patch      on the section at {:.1}°, with no impulse; the patched path takes {:.1} days\n\
             capture    on day {days:.1}, {altitude:.0} km over the Moon, with an energy of {energy:.4} km²/s²\n",
            verification.impulse_km_s,
            alpha.to_degrees(),
            section.to_degrees(),
            patched.days,
        );
        let mut report = verification.report(days, summary, &rows, &self.craft);
        report.name_objective("time to capture", "days");
        report.set("patched_days", patched.days);
        report.set("perilune_altitude_km", altitude);
        report.set("lunar_energy_km2_s2", energy);
        figures::add_paths(&mut report, &rows, &portrait.inner_tube);
        portrait.add_to(&mut report);
        Ok(report)
    }
}
