//! The tuning of a controller's gains, over the points of tuning:
//!
//! ```text
//! minimise    the mean of ∫ ‖thrust‖ / m dt,  and the largest ‖offset from the point‖
//! subject to  no time lost: every flight lasts its whole duration
//! ```
//!
//! A decision vector is the number of one controller, then the base-ten logarithm of each gain of
//! every controller. Its objectives are those of that one controller; its report shows them all.
//!
//! # References
//! - Alonso Zotes (2011), chapter 3, for the controllers and the points.

use periapse_astro_core::check;
use periapse_astro_core::simd::{Lanes, MAX_WIDTH, Real};
use periapse_optim::{Bounds, Outputs, Problem};

use super::model::{ControlLaw, Study, Tuned};
use crate::Result;
use crate::search::batch::{Candidates, LaneProblem, evaluate_on_lanes};

/// Errors below this are all alike, so that each has a logarithm.
const SMALLEST_ERROR_M: f64 = 1e-9;

impl Study {
    /// Where the gains of a controller are in a decision vector.
    pub fn gains_of(&self, controller: usize) -> std::ops::Range<usize> {
        let before = self.controllers[..controller].iter();
        let start = 1 + before.map(|law| law.gains.len()).sum::<usize>();
        start..start + self.controllers[controller].gains.len()
    }

    pub fn tuned(&self, controller: usize, x: &[f64]) -> Tuned<'_, f64> {
        let gains = &x[self.gains_of(controller)];
        self.controllers[controller].tuned(0.0, |index| gains[index])
    }

    /// The controller that `x` is about.
    pub fn subject(&self, x: &[f64]) -> Result<usize> {
        check::count("x", x.len(), self.bounds.dimension())?;
        let exists = x[0].fract() == 0.0 && (0.0..self.controllers.len() as f64).contains(&x[0]);
        check::that(exists, "x0", x[0], "the number of a controller, from 0")?;
        for &logarithm in &x[1..] {
            let name = "the logarithm of a gain";
            check::that(
                logarithm.abs() <= 100.0,
                name,
                logarithm,
                "from -100 to 100",
            )?;
        }
        Ok(x[0] as usize)
    }

    pub fn score(&self, x: &[f64]) -> Result<Score> {
        score(self, &self.tuned(self.subject(x)?, x), 0.0)
    }
}

impl Problem for Study {
    fn bounds(&self) -> &Bounds {
        &self.bounds
    }

    fn outputs(&self) -> Outputs {
        Outputs::default().objectives(2).inequalities(1)
    }

    fn evaluate(&self, x: &[f64], outputs: &mut [f64]) {
        let row = self
            .score(x)
            .map(|it| [it.dv_m_s, it.error_m, it.time_lost]);
        outputs.copy_from_slice(&row.unwrap_or([f64::NAN; 3]));
    }
}

/// How a controller does over the points of tuning.
#[derive(Clone, Copy)]
pub struct Score<R = f64> {
    /// The mean.
    pub dv_m_s: R,
    /// The largest.
    pub error_m: R,
    /// The share of the time for which the point is not held.
    pub time_lost: R,
}

#[inline(always)]
pub fn score<R: Real>(study: &Study, controller: &Tuned<'_, R>, zero: R) -> Result<Score<R>> {
    let (keeping, count) = (
        &study.environments[0].keeping,
        study.tuning_points.len() as f64,
    );
    let (mut dv, mut error, mut time_lost) = (zero, zero, zero);
    for &point in &study.tuning_points {
        let hold = keeping.hold_lanes(point, controller, zero)?;
        dv = dv + hold.dv_m_s / count;
        error = hold.largest_error_m.max(error);
        time_lost = time_lost - (hold.held_for - keeping.duration()) / (count * keeping.duration());
    }
    Ok(Score {
        dv_m_s: dv,
        error_m: error,
        time_lost,
    })
}

/// The gains of one controller. A front spans many decades of error, so the second objective is
/// its logarithm, which spreads the points evenly.
pub struct Tuning<'a> {
    pub study: &'a Study,
    pub law: &'a ControlLaw,
    pub bounds: Bounds,
}

impl Problem for Tuning<'_> {
    fn bounds(&self) -> &Bounds {
        &self.bounds
    }

    fn outputs(&self) -> Outputs {
        self.study.outputs()
    }

    evaluate_on_lanes!();
}

impl LaneProblem for Tuning<'_> {
    #[inline(always)]
    fn evaluate_lanes<L: Lanes>(
        &self,
        candidates: Candidates<'_, L>,
        mut output: impl FnMut([f64; MAX_WIDTH]),
    ) {
        let zero = candidates.zero;
        let controller = self.law.tuned(
            zero,
            #[inline(always)]
            |index| candidates.variable(index),
        );
        if let Ok(score) = score(self.study, &controller, zero) {
            output(score.dv_m_s.to_array());
            output(score.error_m.max(SMALLEST_ERROR_M).ln().to_array());
            output(score.time_lost.to_array());
        }
    }
}
