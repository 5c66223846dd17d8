//! The choice of method, tolerances and limits.

use periapse_astro_core::check;

use super::tableau::Method;
use crate::Result;
use crate::integrate::clock::Limits;

/// An adaptive Runge-Kutta integrator.
///
/// Each step keeps the estimated error of a component y within absolute + relative × |y|, in the
/// root mean square. The default is [`Self::dop853`] with both tolerances at 1e-12.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct RungeKutta {
    pub(super) method: Method,
    pub(super) relative: f64,
    pub(super) absolute: f64,
    pub(super) limits: Limits,
    pub(super) adaptive: bool,
}

impl Default for RungeKutta {
    fn default() -> Self {
        Self::dop853()
    }
}

impl RungeKutta {
    /// Dormand and Prince's method of order 8, with dense output of order 7.
    ///
    /// # References
    /// - Hairer, Nørsett and Wanner, *Solving Ordinary Differential Equations I*, II.10.
    pub const fn dop853() -> Self {
        Self {
            method: Method::Dop853,
            relative: 1e-12,
            absolute: 1e-12,
            limits: Limits::DEFAULT,
            adaptive: true,
        }
    }

    /// Fehlberg's 7(8) pair, advanced at order 8, with dense output of order 7.
    ///
    /// Its error estimate is blind to a term that depends on time alone: for a force that varies
    /// faster than the orbit, use [`Self::dop853`] or set [`Self::max_step`].
    ///
    /// # References
    /// - Fehlberg (1968), NASA TR R-287; Woods (2018), eqs. 5.58-5.68.
    pub const fn rkf78() -> Self {
        Self {
            method: Method::Rkf78,
            ..Self::dop853()
        }
    }

    /// Sets the relative and absolute tolerances, from 1e-16 to 1.
    #[must_use]
    pub const fn tolerance(mut self, tolerance: f64) -> Self {
        (self.relative, self.absolute) = (tolerance, tolerance);
        self
    }

    /// Sets the absolute tolerance alone. Call it after [`Self::tolerance`].
    #[must_use]
    pub const fn absolute_tolerance(mut self, tolerance: f64) -> Self {
        self.absolute = tolerance;
        self
    }

    /// Caps the steps tried, rejected ones included. The default is a million.
    #[must_use]
    pub const fn max_steps(mut self, count: usize) -> Self {
        self.limits.max_steps = count;
        self
    }

    /// Caps the length of a step.
    #[must_use]
    pub const fn max_step(mut self, length: f64) -> Self {
        self.limits.max_step = length;
        self
    }

    /// Takes steps of this length, with no control of the error.
    #[must_use]
    pub const fn fixed_step(mut self, length: f64) -> Self {
        self.adaptive = false;
        self.max_step(length)
    }

    pub(super) fn check(&self) -> Result<()> {
        self.limits.check(self.relative)?;
        check::positive("the absolute tolerance", self.absolute)?;
        Ok(())
    }
}
