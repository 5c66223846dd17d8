//! Equations of motion that run on any kind of number.

use nalgebra::SMatrix;
use periapse_astro_core::Error;
use periapse_astro_core::simd::{Dual, Real};

use crate::Result;

/// Differential equations in `N` unknowns, written once for `f64`, SIMD lanes and dual numbers.
///
/// A closure is enough for one trajectory; a `Model` also gets transition matrices and batches.
pub trait Model<const N: usize> {
    /// The rate of change of `state`. Mark the implementation `#[inline(always)]`.
    fn derivative<R: Real>(&self, time: R, state: &[R; N]) -> [R; N];

    /// Refuses a flight from `state` at `start` to `end` that the model does not cover.
    ///
    /// # Errors
    /// By default, none.
    fn check(&self, start: f64, state: &[f64; N], end: f64) -> Result<()> {
        let _ = (start, state, end);
        Ok(())
    }

    /// The derivative of [`Self::derivative`] with respect to the state, by dual numbers.
    fn jacobian(&self, time: f64, state: &[f64; N]) -> SMatrix<f64, N, N> {
        let rates = self.derivative(Dual::fixed(time), &Dual::variables(*state));
        Transition::from_duals(&rates).matrix
    }
}

/// Where a flight ends, and how that depends on where it began.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Transition<const N: usize> {
    /// The final state.
    pub state: [f64; N],
    /// Row i, column j is the derivative of final component i by initial component j.
    pub matrix: SMatrix<f64, N, N>,
}

impl<const N: usize> Transition<N> {
    /// The result of a flight that ended with `verdict`. An overflow is the truer cause of a stall.
    pub(super) fn after(verdict: Result<()>, state: &[Dual<f64, N>; N]) -> Result<Self> {
        let transition = Self::from_duals(state);
        if !transition.matrix.norm().is_finite() {
            return Err(Error::NotFinite {
                operation: "the transition matrix",
            }
            .into());
        }
        verdict.map(|()| transition)
    }

    fn from_duals(state: &[Dual<f64, N>; N]) -> Self {
        Self {
            state: state.map(|component| component.value),
            matrix: SMatrix::from_fn(|row, column| state[row].partials[column]),
        }
    }
}
