//! Scenarios of kind `lunar-low-thrust`: the least propellant to a lunar orbit.

use periapse_optim::Problem;

use crate::families::lunar::model::KM_S;
use crate::families::lunar::model::design::{Design, fixed};
use crate::families::lunar::problem::low_thrust::{Guess, LowThrust};
use crate::families::lunar::report;
use crate::families::lunar::solution::{Arrival, Descent, Trajectory};
use crate::families::lunar::verify::Verification;
use crate::family::Family;
use crate::search::job::{Found, Job};
use crate::search::point::outputs_at;
use crate::{Error, Report, Result};

impl Family for LowThrust {
    type Solution = Trajectory;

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
        Ok(Found::at(super::collocation::search(self, job)?.values()))
    }

    #[cfg(not(feature = "nlp"))]
    fn solve(&self, _: &mut Job<'_>) -> Result<Found> {
        let reason = "a low-thrust lunar transfer needs the `nlp` feature, which this build lacks";
        Err(Error::Unavailable(reason.to_owned()))
    }

    fn report(&self, solution: &Trajectory) -> Result<Report> {
        let patching = match &self.guess {
            Guess::TwoImpulse(_) => None,
            Guess::Manifold(patching) => Some(&**patching),
        };
        report::of(solution, patching)
    }

    fn verify(&self, x: &[f64]) -> Result<Trajectory> {
        let Self {
            craft,
            parking,
            target,
            ..
        } = self;
        let design = Design::read(x)?;
        let (rows, first_row) = design.rows(craft, parking, target)?;
        let mut verification = Verification::of(&rows, craft, parking, self.max_days)?;
        let dv = |from: usize, to: usize| {
            craft.exhaust_speed * KM_S * (rows[from].mass / rows[to].mass).ln()
        };
        let arrival = Arrival::Spiral(Descent {
            first_row,
            revolutions: design.spiral.revolutions,
            dv_km_s: [dv(0, first_row), dv(first_row, rows.len() - 1)],
            altitudes_km: verification.final_altitudes_km(target),
        });
        let launch = design.transfer.launch;
        Ok(Trajectory::new(*craft, launch, rows, arrival, verification))
    }
}
