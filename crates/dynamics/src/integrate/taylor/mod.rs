//! Taylor's method, for models whose series follow from a recurrence.

mod poincare;
mod series;
mod walker;

use periapse_astro_core::simd::{Dual, Lanes, Real, dispatch};

use super::batch::{LaneMethod, Leg, fly_all};
use super::clock::{Clock, Limits, check_flight};
use super::flight::{Flight, Stepper};
use super::model::{Model, Transition};
use super::section::Section;
use crate::Result;
use poincare::{Poincare, Points};
pub(crate) use series::{Attraction, InverseCube};
use walker::{DenseWalker, Walker};

/// Enough for order 20, which the tightest tolerance asks for.
pub(crate) const MAX_TERMS: usize = 21;

/// A model that [`Taylor`] integrates: [`Cr3bp`](crate::three_body::Cr3bp),
/// [`Bicircular`](crate::three_body::Bicircular) or [`ConstantThrust`](crate::ConstantThrust).
pub trait TaylorModel<const N: usize>: Expand<N> {}

impl<M: Expand<N>, const N: usize> TaylorModel<N> for M {}

mod sealed {
    use super::{Model, Real};

    pub trait Expand<const N: usize>: Model<N> {
        /// Fills `terms` with the series of the solution whose state at `time` is `terms[0]`.
        fn expand<R: Real>(&self, time: R, terms: &mut [[R; N]]);
    }
}
pub(crate) use sealed::Expand;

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
    tolerance: f64,
    limits: Limits,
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

    /// The state at `end`, from `state` at `start`.
    pub fn integrate<const N: usize>(
        self,
        model: &impl TaylorModel<N>,
        start: f64,
        state: [f64; N],
        end: f64,
    ) -> Result<[f64; N]> {
        self.fly(model, start, state, end)?.finish()
    }

    /// Begins what [`Self::integrate`] does, for dense output and events.
    pub fn fly<M: TaylorModel<N>, const N: usize>(
        self,
        model: &M,
        start: f64,
        state: [f64; N],
        end: f64,
    ) -> Result<Flight<impl Stepper<N>, N>> {
        self.check(model, start, &state, end)?;
        let stepper = DenseWalker::new(self, model, start, state, end);
        Ok(Flight::new(stepper, end))
    }

    /// The state at `end` and its transition matrix, for which the tolerance holds too.
    pub fn transition<const N: usize>(
        self,
        model: &impl TaylorModel<N>,
        start: f64,
        state: [f64; N],
        end: f64,
    ) -> Result<Transition<N>> {
        self.check(model, start, &state, end)?;
        let mut walker = Walker::new(&self, Dual::variables(state), Dual::fixed(start));
        let mut clock = Clock::new(start, end);
        while clock.tick(&self.limits) {
            walker.step_with_partials(model, &mut clock);
        }
        Transition::after(clock.verdict(end, &self.limits), &walker.state)
    }

    /// Flies each of `legs` on SIMD lanes, as
    /// [`RungeKutta::integrate_batch`](super::RungeKutta::integrate_batch) does.
    pub fn integrate_batch<const N: usize>(
        self,
        model: &impl TaylorModel<N>,
        legs: &mut [Leg<N>],
    ) -> Result<()> {
        self.limits.check(self.tolerance)?;
        fly_all(&OnLanes(self, model), model, &self.limits, legs)
    }

    /// For each of `legs`, the time and state of its first `count` crossings of `section`, or of
    /// as many as come before its end; or why that leg failed. The legs fly on SIMD lanes.
    pub fn poincare<const N: usize>(
        self,
        model: &impl TaylorModel<N>,
        legs: &[Leg<N>],
        section: &Section<N>,
        count: usize,
    ) -> Vec<Result<Points<N>>> {
        match self.limits.check(self.tolerance).and(section.check()) {
            Ok(()) => dispatch(Poincare {
                settings: self,
                model,
                legs,
                section,
                count,
            }),
            Err(error) => vec![Err(error); legs.len()],
        }
    }

    fn check<const N: usize>(
        &self,
        model: &impl Model<N>,
        start: f64,
        state: &[f64; N],
        end: f64,
    ) -> Result<()> {
        self.limits.check(self.tolerance)?;
        check_flight(start, state, end)?;
        model.check(start, state, end)
    }
}

struct OnLanes<'a, M>(Taylor, &'a M);

impl<M: Expand<N>, const N: usize> LaneMethod<N> for OnLanes<'_, M> {
    #[inline(always)]
    fn fly<L: Lanes>(&self, clock: &mut Clock<L>, state: &mut [L; N]) {
        let mut walker = Walker::new(&self.0, *state, clock.time);
        while clock.tick(&self.0.limits) {
            walker.step(self.1, clock);
        }
        *state = walker.state;
    }
}
