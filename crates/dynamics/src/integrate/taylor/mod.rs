//! Taylor's method, for models whose series follow from a recurrence.

mod expand;
mod poincare;
mod series;
mod settings;
mod walker;

use periapse_astro_core::simd::{Dual, Lanes, dispatch};

use super::batch::{LaneMethod, Leg, fly_all};
use super::clock::{Clock, check_flight};
use super::flight::{Flight, Stepper};
use super::model::{Model, Transition};
use super::section::Section;
use crate::Result;
pub use expand::TaylorModel;
pub(crate) use expand::{Expand, MAX_TERMS};
use poincare::{Poincare, Points};
pub(crate) use series::{Attraction, InverseCube};
pub use settings::Taylor;
use walker::{DenseWalker, Walker};

impl Taylor {
    /// The state at `end`, from `state` at `start`.
    ///
    /// # Errors
    /// As [`Self::fly`], then as [`Flight::step`].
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
    ///
    /// # Errors
    /// If the tolerance or the longest step is out of range, a time or the state is not finite, or
    /// [`Model::check`] refuses the flight.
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
    ///
    /// # Errors
    /// As [`Self::integrate`], or if the matrix overflows.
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
    ///
    /// # Errors
    /// A setting out of range; otherwise that of the first leg that fails.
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
    ///
    /// # Errors
    /// A leg fails as in [`Self::integrate`]. All do if the section has no normal or is not finite.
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
