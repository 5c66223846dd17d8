//! Feedback control of a position: the laws, and the thruster that obeys them.
//!
//! An error is the place to hold less the craft's own, so a positive error calls for a positive
//! thrust. Each axis is controlled on its own.
//!
//! ```
//! use periapse_astro_core::simd::Vec3;
//! use periapse_dynamics::feedback::{Controller, Thruster};
//!
//! /// Full thrust, one way or the other.
//! struct BangBang;
//!
//! impl Controller for BangBang {
//!     fn thrust_n(&self, error_m: f64, rate_m_s: f64) -> f64 {
//!         (error_m + 100.0 * rate_m_s).signum()
//!     }
//! }
//!
//! let (error, rate) = (Vec3::new(2.0, -1.0, 1.0), Vec3::new(0.0, 0.0, 0.0));
//! let thrust = Thruster::new(0.1, 20.0)?.thrust_n(&BangBang, error, rate);
//! assert!((thrust.norm() - 0.1).abs() < 1e-15 && thrust.y < 0.0);
//! # Ok::<(), periapse_dynamics::Error>(())
//! ```
//!
//! # References
//! - Alonso Zotes (2011), section 3.3.

mod fuzzy;
#[doc(hidden)]
pub mod lqr;

use periapse_astro_core::check;
use periapse_astro_core::simd::{Real, Vec3};

use crate::Result;
pub use fuzzy::{Defuzzification, Fuzzy, Membership};

/// A control law for one axis. `R` is `f64`, or SIMD lanes to try many controllers at once.
pub trait Controller<R = f64> {
    /// The thrust that it asks for. On lanes, mark the implementation `#[inline(always)]`.
    fn thrust_n(&self, error_m: R, rate_m_s: R) -> R;
}

/// No thrust at all.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct FreeDrift;

impl<R: Real> Controller<R> for FreeDrift {
    #[inline(always)]
    fn thrust_n(&self, error_m: R, _: R) -> R {
        error_m.constant(0.0)
    }
}

/// Thrust in proportion to the error. It has no damping.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Proportional(f64);

impl Proportional {
    /// With this gain.
    ///
    /// # Errors
    /// If the gain is negative or not finite.
    pub fn new(kp_n_per_m: f64) -> Result<Self> {
        Ok(Self(check::non_negative("the gain kp", kp_n_per_m)?))
    }
}

impl<R: Real> Controller<R> for Proportional {
    #[inline(always)]
    fn thrust_n(&self, error_m: R, _: R) -> R {
        error_m * self.0
    }
}

/// Thrust in proportion to the error and to its rate.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct ProportionalDerivative {
    kp: f64,
    kd: f64,
}

impl ProportionalDerivative {
    /// With these gains. A mass m is critically damped by kd = 2 √(kp m).
    ///
    /// # Errors
    /// If a gain is negative or not finite.
    pub fn new(kp_n_per_m: f64, kd_n_s_per_m: f64) -> Result<Self> {
        Ok(Self {
            kp: check::non_negative("the gain kp", kp_n_per_m)?,
            kd: check::non_negative("the gain kd", kd_n_s_per_m)?,
        })
    }
}

impl<R: Real> Controller<R> for ProportionalDerivative {
    #[inline(always)]
    fn thrust_n(&self, error_m: R, rate_m_s: R) -> R {
        error_m * self.kp + rate_m_s * self.kd
    }
}

/// An engine that points any way, and is given a new thrust once a period.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Thruster {
    max_thrust_n: f64,
    period: f64,
    dead_band_m: f64,
}

impl Thruster {
    /// With this limit on the size of the thrust, a `period` in seconds, and no dead band.
    ///
    /// # Errors
    /// If either is not positive and finite.
    pub fn new(max_thrust_n: f64, period: f64) -> Result<Self> {
        Ok(Self {
            max_thrust_n: check::positive("the thrust limit", max_thrust_n)?,
            period: check::positive("the control period", period)?,
            dead_band_m: 0.0,
        })
    }

    /// Keeps it off within this distance of the place to hold. Further out, the controller is told
    /// the distance to the edge of the band.
    ///
    /// # Errors
    /// If the radius is negative or not finite.
    pub fn dead_band_m(mut self, radius: f64) -> Result<Self> {
        self.dead_band_m = check::non_negative("the dead band", radius)?;
        Ok(self)
    }

    /// The time for which each thrust is held.
    pub fn period(&self) -> f64 {
        self.period
    }

    /// The thrust over the period that begins with this error and rate.
    ///
    /// The controller is told the error foreseen for the middle of the period. Without that,
    /// holding the thrust would act as a delay, which makes an undamped loop unstable.
    #[inline(always)]
    pub fn thrust_n<R: Real>(
        &self,
        controller: &(impl Controller<R> + ?Sized),
        error_m: Vec3<R>,
        rate_m_s: Vec3<R>,
    ) -> Vec3<R> {
        let like = error_m.x;
        let foreseen = rate_m_s.mul_add(like.constant(0.5 * self.period), error_m);
        let distance = foreseen.norm();
        let outside = (distance - self.dead_band_m).max(0.0);
        let beyond = foreseen * (outside / distance.max(f64::MIN_POSITIVE));
        let asked = Vec3::new(
            controller.thrust_n(beyond.x, rate_m_s.x),
            controller.thrust_n(beyond.y, rate_m_s.y),
            controller.thrust_n(beyond.z, rate_m_s.z),
        );
        let share = like.constant(self.max_thrust_n) / asked.norm().max(self.max_thrust_n);
        asked * R::select(distance.less(self.dead_band_m), like.constant(0.0), share)
    }
}
