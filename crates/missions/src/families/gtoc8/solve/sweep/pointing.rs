//! What it costs the pair to tilt the normal out of the ecliptic, onto each source in turn.
//!
//! Pushing the two craft opposite ways tilts the triangle and, to first order, changes nothing
//! else. So each observation is a linear condition cᵀ δx = d on the change δx of the elements, and the
//! problem is to meet them all with the least energy ∫ ‖u‖² dt. That is the χ² of a Kalman filter
//! whose process noise is the controllability Gramian. With m its mean and P its covariance,
//!
//! ```text
//! energy += (d − cᵀm)² / cᵀPc      K = Pc / cᵀPc      m += K (d − cᵀm)      P −= K cᵀP
//! ```
//!
//! A new observation thus costs a few hundred operations, with all the other thrust planned again.

use nalgebra::{Matrix2x6, Matrix6, Vector2, Vector6};

use super::elements::{self, Jacobians, LOG_AXIS, LONGITUDE};
use crate::Result;
use crate::gtoc8::model::rules::DAY;
use crate::gtoc8::problem::sweep::formation::interval;
use crate::gtoc8::problem::sweep::guidance::{ACCELERATION, Sample};

/// Nothing follows the end, so the state there is as free as this many days of thrust make it: half
/// a revolution of the final orbits. Empirical.
const FREE_DAYS: f64 = 60.0;
/// The least share of the squared throttle that the climb is taken to leave for pointing.
/// Empirical.
const LEAST_SPARE: f64 = 0.1;

/// How thrust moves a craft off its path, in terms of the change of its final elements.
pub struct Gramians<'a> {
    path: &'a [Sample],
    /// At each sample, the change of x and y for a change of the final elements.
    shifts: Vec<Matrix2x6<f64>>,
    /// At each sample, the controllability Gramian of the time that is left.
    gramians: Vec<Matrix6<f64>>,
}

/// That a craft be `distance` off its path, along some direction at some time.
#[derive(Clone, Debug)]
pub struct Condition {
    shift: Vector6<f64>,
    distance: f64,
    gramian: Matrix6<f64>,
}

/// The cheapest way to meet the conditions so far, which come latest first.
#[derive(Clone, Debug)]
pub struct MinimumEnergy {
    mean: Vector6<f64>,
    /// The covariance, less the Gramian of the last condition.
    spread: Matrix6<f64>,
}

impl<'a> Gramians<'a> {
    pub fn along(path: &'a [Sample]) -> Result<Self> {
        let (mut shifts, mut gramians) = (Vec::new(), Vec::new());
        let (mut gramian, mut turned) = (Matrix6::zeros(), 0.0);
        let end = path[path.len() - 1].time;
        let mut later = end;
        for sample in path.iter().rev() {
            let elements = elements::from_state(&sample.state)?;
            let Jacobians {
                of_state,
                of_elements,
            } = Jacobians::at(&elements)?;
            let duration = std::mem::replace(&mut later, sample.time) - sample.time;
            turned += elements::mean_motion(&elements) * duration;
            // A larger orbit falls behind.
            let mut to_end = Matrix6::identity();
            to_end[(LONGITUDE, LOG_AXIS)] = -1.5 * turned;
            let from_end = 2.0 * Matrix6::identity() - to_end;
            let push = to_end * of_elements.fixed_columns::<3>(3) * ACCELERATION;
            let spare = (1.0 - sample.throttle.norm_squared()).max(LEAST_SPARE);
            gramian += push * push.transpose() * (spare * duration * DAY);
            shifts.push(of_state.fixed_rows::<2>(0) * from_end);
            gramians.push(gramian);
        }
        shifts.reverse();
        gramians.reverse();
        Ok(Self {
            path,
            shifts,
            gramians,
        })
    }

    pub fn condition(&self, time: f64, direction: Vector2<f64>, distance: f64) -> Condition {
        let index = interval(self.path, time);
        let (early, late) = (self.path[index].time, self.path[index + 1].time);
        let share = ((time - early) / (late - early)).clamp(0.0, 1.0);
        let shifts = self.shifts[index] * (1.0 - share) + self.shifts[index + 1] * share;
        Condition {
            shift: shifts.tr_mul(&direction),
            distance,
            gramian: self.gramians[index] * (1.0 - share) + self.gramians[index + 1] * share,
        }
    }

    /// Before any condition.
    pub fn free(&self) -> MinimumEnergy {
        let end = self.path[self.path.len() - 1].time;
        MinimumEnergy {
            mean: Vector6::zeros(),
            spread: self.gramians[interval(self.path, end - FREE_DAYS * DAY)],
        }
    }
}

impl MinimumEnergy {
    /// What `condition` adds, in days at full thrust, and the control that meets it too; `None` if that
    /// is over `most`.
    pub fn meeting(&self, condition: &Condition, most: f64) -> Option<(f64, Self)> {
        let response = self.spread * condition.shift + condition.gramian * condition.shift;
        // The square kilometre keeps rounding from making this negative.
        let variance = condition.shift.dot(&response).max(1.0);
        let miss = condition.distance - condition.shift.dot(&self.mean);
        let energy = miss * miss / variance;
        (energy <= most).then(|| {
            let gain = response / variance;
            let control = Self {
                mean: self.mean + gain * miss,
                spread: self.spread - gain * response.transpose(),
            };
            (energy, control)
        })
    }
}
