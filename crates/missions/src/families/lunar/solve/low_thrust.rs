//! Scenarios of kind `lunar-low-thrust`: the least propellant to a lunar orbit.

use std::f64::consts::FRAC_PI_2;

use periapse_optim::Problem;

use crate::families::lunar::model::design::{Design, fixed};
use crate::families::lunar::model::{DAYS, KM_S};
use crate::families::lunar::problem::low_thrust::{Guess, LowThrust};
use crate::families::lunar::problem::tube::Tube;
use crate::families::lunar::report::figures;
use crate::families::lunar::verify::Verification;
use crate::family::Family;
use crate::search::job::{Found, Job};
use crate::search::point::outputs_at;
use crate::{Error, Report, Result};

/// The Jacobi constant of the manifold that is drawn behind a transfer that used none.
const DRAWN_JACOBI: f64 = 3.15;

impl Family for LowThrust {
    type Solution = Report;

    fn problem(&self) -> &dyn Problem {
        match &self.guess {
            Guess::TwoImpulse(shooting) => shooting,
            Guess::Manifold(patching) => &**patching,
        }
    }

    /// That of the first guess.
    fn objective(&self, x: &[f64]) -> Result<f64> {
        let cost = outputs_at(self.problem(), &fixed::<4>(x)?)[0];
        let none = || Error::Point("this first guess does not join Earth and the Moon".to_owned());
        Some(cost).filter(|cost| cost.is_finite()).ok_or_else(none)
    }

    fn maximises(&self) -> bool {
        true
    }

    #[cfg(feature = "nlp")]
    fn solve(&self, job: &mut Job<'_>) -> Result<Found> {
        Ok(Found {
            x: super::collocation::search(self, job)?.values(),
            front: Vec::new(),
        })
    }

    #[cfg(not(feature = "nlp"))]
    fn solve(&self, _: &mut Job<'_>) -> Result<Found> {
        let reason = "a low-thrust lunar transfer needs the `nlp` feature, which this build lacks";
        Err(Error::Unavailable(reason.to_owned()))
    }

    fn report(&self, solution: &Report) -> Result<Report> {
        Ok(solution.clone())
    }

    fn verify(&self, x: &[f64]) -> Result<Report> {
        let Self {
            craft,
            parking,
            target,
            ..
        } = self;
        let design = Design::read(x)?;
        let (rows, spiral) = design.rows(craft, parking, target)?;
        let mut verification = Verification::of(&rows, craft, parking, self.max_days)?;
        let (first, join, last) = (rows[0], rows[spiral], rows[rows.len() - 1]);
        let [perilune, apolune] = verification.final_altitudes_km(target);

        let dv = |from: f64, to: f64| craft.exhaust_speed * KM_S * (from / to).ln();
        let (transfer_dv, spiral_dv) = (dv(first.mass, join.mass), dv(join.mass, last.mass));
        let (days, transfer_days) = (verification.days, (join.time - first.time) * DAYS);
        let propellant = (first.mass - last.mass) * craft.mass_kg;
        let summary = format!(
            "departure  {:.4} km/s from the launcher, with α {:.2}°, β {:.5} and t0 {:.4}\n\
             transfer   {transfer_days:.1} days and {transfer_dv:.4} km/s, capture included\n\
             spiral     {:.1} days and {spiral_dv:.4} km/s, in {} revolutions\n\
             arrival    on day {days:.1}, in an orbit of {perilune:.1} × {apolune:.1} km\n\
             mass       {:.5} of {} kg is left: {propellant:.4} kg gives {:.4} km/s\n",
            verification.impulse_km_s,
            x[0].to_degrees(),
            x[1],
            x[2],
            days - transfer_days,
            design.spiral.revolutions,
            last.mass,
            craft.mass_kg,
            transfer_dv + spiral_dv,
        );
        let mut report = verification.report(last.mass, summary, &rows, craft);
        report.name_objective("final mass", "share of the initial mass");
        report.set("propellant_kg", propellant);
        report.set("transfer_days", transfer_days);
        report.set("transfer_dv_km_s", transfer_dv);
        report.set("spiral_dv_km_s", spiral_dv);
        report.set("spiral_revolutions", design.spiral.revolutions);
        report.set("final_altitudes_km", vec![perilune, apolune]);
        let tube = match &self.guess {
            Guess::Manifold(patching) => patching.tube.paths(FRAC_PI_2)?,
            Guess::TwoImpulse(_) => Tube::new(DRAWN_JACOBI)?.paths(FRAC_PI_2)?,
        };
        figures::add_paths(&mut report, &rows, &tube);
        figures::add_thrust(&mut report, &rows, spiral, craft);
        Ok(report)
    }
}
