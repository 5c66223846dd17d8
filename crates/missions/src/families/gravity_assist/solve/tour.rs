//! One route, searched as a whole.

use std::any::Any;

use crate::families::gravity_assist::problem::Tour;
use crate::families::gravity_assist::report::name_objectives;
use crate::families::gravity_assist::verify;
use crate::family::Family;
use crate::figure::Scene;
use crate::patched::{Trajectory, figures};
use crate::{Report, Result};

impl Tour {
    /// The trajectory at `x`, flown again by a numerical integrator.
    pub fn fly(&self, x: &[f64]) -> Result<Trajectory> {
        let mut flown = self.describe(x)?;
        flown.verification =
            verify::conic::fly_again(self.plan(), &flown.events, flown.verification)?;
        Ok(flown)
    }
}

impl Family for Tour {
    fn problem(&self) -> &dyn periapse_optim::Problem {
        self
    }

    fn model(&self) -> Option<&dyn Any> {
        Some(self)
    }

    fn fingerprint(&self, x: &[f64]) -> f64 {
        self.plain_outputs(x)[0]
    }

    fn objective(&self, x: &[f64]) -> Result<f64> {
        Tour::objective(self, x)
    }

    fn report(&self, x: &[f64]) -> Result<Report> {
        let mut report = self.fly(x)?.report(self.plan())?;
        name_objectives(self.plan(), &mut report);
        Ok(report)
    }

    fn can_fly(&self, x: &[f64]) -> bool {
        self.fly(x).is_ok_and(|flown| flown.verification.passed())
    }

    fn front_scenes(&self, points: &[&[f64]]) -> Vec<Option<Scene>> {
        let fly = |x: &&[f64]| Some((self.plan(), self.fly(x).ok()?));
        figures::scenes(&points.iter().map(fly).collect::<Vec<_>>())
    }
}
