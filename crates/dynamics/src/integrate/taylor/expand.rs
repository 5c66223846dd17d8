//! What a model must give to be integrated.

use periapse_astro_core::simd::Real;

use crate::integrate::model::Model;

/// Enough for order 20, which the tightest tolerance asks for.
pub(crate) const MAX_TERMS: usize = 21;

/// A model that [`Taylor`](super::Taylor) integrates: [`Cr3bp`](crate::three_body::Cr3bp),
/// [`Bicircular`](crate::three_body::Bicircular) or [`ConstantThrust`](crate::ConstantThrust).
pub trait TaylorModel<const N: usize>: Expand<N> {}

impl<M: Expand<N>, const N: usize> TaylorModel<N> for M {}

/// Not exported, which seals [`TaylorModel`].
pub trait Expand<const N: usize>: Model<N> {
    /// Fills `terms` with the series of the solution whose state at `time` is `terms[0]`.
    fn expand<R: Real>(&self, time: R, terms: &mut [[R; N]]);
}
