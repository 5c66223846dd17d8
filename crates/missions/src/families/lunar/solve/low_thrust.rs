//! Scenarios of kind `lunar-low-thrust`: the least propellant to a lunar orbit.

use periapse_optim::Problem;

use super::translunar;
use crate::families::lunar::model::design::{Design, fixed};
use crate::families::lunar::model::flight::Row;
use crate::families::lunar::model::{KM, KM_S, MOON, table};
use crate::families::lunar::plan::Solver;
use crate::families::lunar::problem::low_thrust::{Guess, LowThrust};
use crate::families::lunar::report;
use crate::families::lunar::solution::{Arrival, Descent, Trajectory};
use crate::families::lunar::verify::Verification;
use crate::family::Family;
use crate::search::job::{Found, Job};
use crate::search::point::outputs_at;
use crate::{Error, Report, Result};

/// The semi-major axis about the Moon, km, below which a flight counts as its spiral.
const SPIRAL_KM: f64 = 12_000.0;

/// The row from which the craft stays within that, and its perilunes from there on.
fn spiral_of(rows: &[Row]) -> (usize, usize) {
    let is_wide = |row: &Row| MOON.osculating(&row.state).inverse_axis < KM / SPIRAL_KM;
    let first = rows.iter().rposition(is_wide).unwrap_or(0);
    let is_perilune =
        |[a, b]: &&[Row; 2]| MOON.r_dot_v(&a.state) < 0.0 && MOON.r_dot_v(&b.state) >= 0.0;
    (
        first,
        rows[first..].array_windows().filter(is_perilune).count(),
    )
}

impl LowThrust {
    #[cfg(feature = "nlp")]
    fn collocate(&self, job: &mut Job<'_>) -> Result<Found> {
        Ok(Found::at(super::collocation::search(self, job)?.values()))
    }

    #[cfg(not(feature = "nlp"))]
    fn collocate(&self, _: &mut Job<'_>) -> Result<Found> {
        let reason = "collocation needs the `nlp` feature, which this build lacks";
        Err(Error::Unavailable(reason.to_owned()))
    }
}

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

    fn solve(&self, job: &mut Job<'_>) -> Result<Found> {
        let collocated = match self.solver {
            Solver::Shooting => None,
            Solver::Collocation => return self.collocate(job),
            Solver::Both => match self.collocate(job) {
                Err(Error::Unavailable(_)) => None,
                outcome @ (Ok(_) | Err(Error::Point(_))) if !job.is_over() => Some(outcome),
                outcome => return outcome,
            },
        };
        let mass = |found: &Found| {
            self.verify(&found.x)
                .map_or(0.0, |it| it.rows[it.rows.len() - 1].mass)
        };
        match (collocated, translunar::search(self, job).map(Found::at)) {
            (Some(Ok(first)), Ok(second)) if mass(&first) >= mass(&second) => Ok(first),
            (Some(Ok(first)), Err(Error::Point(_))) => Ok(first),
            (Some(Err(first)), Err(Error::Point(second))) => {
                Err(Error::Point(format!("{second}. By collocation, {first}")))
            }
            (_, second) => second,
        }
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
        let (launch, (rows, first_row), revolutions) = if table::is_table(x) {
            let rows = table::read(x)?;
            let (first_row, revolutions) = spiral_of(&rows);
            (
                parking.launch(rows[0].time, &rows[0].state),
                (rows, first_row),
                revolutions,
            )
        } else {
            let design = Design::read(x)?;
            (
                design.transfer.launch,
                design.rows(craft, parking, target)?,
                design.spiral.revolutions,
            )
        };
        let mut verification = Verification::of(&rows, craft, parking, self.max_days)?;
        let dv = |from: usize, to: usize| {
            craft.exhaust_speed * KM_S * (rows[from].mass / rows[to].mass).ln()
        };
        let arrival = Arrival::Spiral(Descent {
            first_row,
            revolutions,
            dv_km_s: [dv(0, first_row), dv(first_row, rows.len() - 1)],
            altitudes_km: verification.final_altitudes_km(target),
        });
        Ok(Trajectory::new(*craft, launch, rows, arrival, verification))
    }
}
