//! The smallest change to a set of throttles that meets a few conditions, within a limit on each:
//!
//! ```text
//! minimise  Σ ‖uₖ − wₖ‖²   subject to  c(u) = 0,  ‖uₖ‖ ≤ the limit
//! ```
//!
//! With Jₖ = ∂c/∂uₖ and multipliers λ, each uₖ is wₖ − Jₖᵀλ cut to the limit. Newton's method finds
//! the λ at which c(u) = 0.

use nalgebra::{Matrix3, Matrix6, Matrix6x3, SMatrix, SVector};
use periapse_astro_core::Vector3;
use periapse_dynamics::Craft;
use periapse_lambert::{Segment, SimsFlanagan, kepler_transition};

use crate::gtoc8::model::rules::{MAX_THRUST, MU, NEWTON};

/// More would rescue a few legs at the edge of reach, and slow every one that is beyond it.
/// Empirical.
const MAX_ITERATIONS: usize = 12;
/// After so many iterations, one that leaves over this share of the miss ends the search.
/// Empirical.
const STALL: (usize, f64) = (3, 0.9);
/// The share of its gain that a throttle at its limit is taken to keep. It bounds each step, and
/// keeps the matrix positive definite when all are at the limit.
const DAMPING: f64 = 1e-2;

/// The engine's setting in each of the equal segments of a leg.
pub(super) type Throttles<const N: usize> = [Vector3<f64>; N];

/// The spacecraft after a leg with an impulse in the middle of each segment.
pub(super) fn fly_impulses<const N: usize>(
    engine: &SimsFlanagan,
    craft: &Craft,
    duration: f64,
    throttles: &Throttles<N>,
) -> Option<Craft> {
    let duration = duration / N as f64;
    let segments = throttles.map(|throttle| Segment { duration, throttle });
    engine.fly(craft, &segments).ok()
}

/// The derivative of the state after such a leg in each throttle, at constant mass.
pub(super) fn jacobians<const N: usize>(
    craft: &Craft,
    duration: f64,
    throttles: &Throttles<N>,
) -> Option<[Matrix6x3<f64>; N]> {
    let length = duration / N as f64;
    let dv = MAX_THRUST * NEWTON * length / craft.mass;
    let mut state = periapse_astro_core::conic::propagate(MU, &craft.state, 0.5 * length).ok()?;
    let mut transitions = [Matrix6::identity(); N];
    for (index, throttle) in throttles.iter().enumerate() {
        state.v += throttle * dv;
        let coast = if index + 1 < N { length } else { 0.5 * length };
        (state, transitions[index]) = kepler_transition(MU, &state, coast).ok()?;
    }
    for index in (1..N).rev() {
        transitions[index - 1] = transitions[index] * transitions[index - 1];
    }
    Some(transitions.map(|to_end| to_end.fixed_columns::<3>(3) * dv))
}

/// Throttles that are no longer than `limit`, and `M` conditions on them.
pub(super) struct Steering<const M: usize, const N: usize> {
    /// The derivative of the conditions in each throttle. It need only be near.
    pub jacobians: [SMatrix<f64, M, 3>; N],
    pub limit: f64,
    pub tolerance: f64,
}

impl<const M: usize, const N: usize> Steering<M, N> {
    /// The throttles nearest to `wish` whose `miss` is within the tolerance, with what `miss` gave
    /// beside it; or, failing that, the last that were tried.
    pub fn solve<T>(
        &self,
        wish: &Throttles<N>,
        miss: impl Fn(&Throttles<N>) -> Option<(SVector<f64, M>, T)>,
    ) -> Option<Steered<N, T>> {
        let (mut wanted, mut previous) = (*wish, f64::INFINITY);
        for iteration in 1.. {
            let throttles = wanted.map(|it| it.cap_magnitude(self.limit));
            let (residual, outcome) = miss(&throttles)?;
            let size = residual.norm();
            let is_stuck =
                iteration == MAX_ITERATIONS || iteration > STALL.0 && size > STALL.1 * previous;
            if size <= self.tolerance || is_stuck {
                return Some(Steered {
                    throttles,
                    shortfall: (size - self.tolerance).max(0.0),
                    outcome,
                });
            }
            previous = size;
            let curvature: SMatrix<f64, M, M> = (self.jacobians.iter().zip(&wanted))
                .map(|(jacobian, wanted)| jacobian * self.response(wanted) * jacobian.transpose())
                .sum();
            let step = curvature.cholesky()?.solve(&residual);
            for (wanted, jacobian) in wanted.iter_mut().zip(&self.jacobians) {
                *wanted -= jacobian.tr_mul(&step);
            }
        }
        None
    }

    /// The derivative of a throttle in what is wanted of it: at the limit it can only turn.
    fn response(&self, wanted: &Vector3<f64>) -> Matrix3<f64> {
        let size = wanted.norm();
        if size <= self.limit {
            return Matrix3::identity();
        }
        let along = wanted * wanted.transpose() * ((1.0 - DAMPING) / (size * size));
        (Matrix3::identity() - along) * (self.limit / size)
    }
}

pub(super) struct Steered<const N: usize, T> {
    pub throttles: Throttles<N>,
    /// By how much the miss is over the tolerance.
    pub shortfall: f64,
    pub outcome: T,
}
