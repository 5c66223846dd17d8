//! The tolerance and limits, and the order that follows from them.

use super::expand::MAX_TERMS;
use crate::integrate::clock::Limits;

/// An adaptive Taylor integrator, whose order follows from its tolerance.
///
/// Each step keeps its last terms within the tolerance times the size of the state, or times one
/// if that is larger. The default tolerance is 1e-12.
///
/// # References
/// - Jorba and Zou (2005), "A software package for the numerical integration of ODEs by means of
///   high-order Taylor methods".
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Taylor {
    pub(super) tolerance: f64,
    pub(super) limits: Limits,
}

impl Default for Taylor {
    fn default() -> Self {
        Self::new(1e-12)
    }
}

impl Taylor {
    /// The integrator for this tolerance, from 1e-16 to 1.
    pub const fn new(tolerance: f64) -> Self {
        let limits = Limits::DEFAULT;
        Self { tolerance, limits }
    }

    /// Caps the number of steps. The default is a million.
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

    /// The degree of each step's polynomial: 15 at a tolerance of 1e-12.
    pub fn order(&self) -> usize {
        ((1.0 - 0.5 * self.tolerance.ln()).ceil() as usize).clamp(4, MAX_TERMS - 1)
    }
}
