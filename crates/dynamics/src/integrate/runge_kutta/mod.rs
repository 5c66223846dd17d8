//! Embedded Runge-Kutta methods of order eight.

mod dense;
mod settings;
mod tableau;
mod walker;

use periapse_astro_core::simd::{Dual, Lanes};

use super::batch::{LaneMethod, Leg, fly_all};
use super::clock::{Clock, check_flight};
use super::flight::{Flight, Stepper};
use super::model::{Model, Transition};
use crate::Result;
use dense::DenseWalker;
pub use settings::RungeKutta;
use walker::{Block, Walker};

impl RungeKutta {
    /// The state at `end`, from `state` at `start`, where `derivative(time, state)` is its rate.
    ///
    /// # Errors
    /// As [`Self::fly`], then as [`Flight::step`].
    pub fn integrate<const N: usize>(
        self,
        derivative: impl FnMut(f64, &[f64; N]) -> [f64; N],
        start: f64,
        state: [f64; N],
        end: f64,
    ) -> Result<[f64; N]> {
        self.fly(derivative, start, state, end)?.finish()
    }

    /// Begins what [`Self::integrate`] does, for dense output and events.
    ///
    /// # Errors
    /// If a tolerance or the longest step is out of range, or a time or the state is not finite.
    pub fn fly<F: FnMut(f64, &[f64; N]) -> [f64; N], const N: usize>(
        self,
        derivative: F,
        start: f64,
        state: [f64; N],
        end: f64,
    ) -> Result<Flight<impl Stepper<N>, N>> {
        self.check()?;
        check_flight(start, &state, end)?;
        let stepper = DenseWalker::new(self, derivative, start, state, end);
        Ok(Flight::new(stepper, end))
    }

    /// The state at `end` and its transition matrix, from the variational equations. The
    /// tolerance holds for each column of the matrix too.
    ///
    /// # Errors
    /// As [`Self::integrate`], if [`Model::check`] refuses the flight, or if the matrix overflows.
    pub fn transition<const N: usize>(
        self,
        model: &impl Model<N>,
        start: f64,
        state: [f64; N],
        end: f64,
    ) -> Result<Transition<N>> {
        self.check()?;
        check_flight(start, &state, end)?;
        model.check(start, &state, end)?;
        let mut rates = |time, block: &Block<f64, N, N>| {
            Block::from_duals(&model.derivative(Dual::fixed(time), &block.to_duals()))
        };
        let mut walker = Walker::new(Block::from_duals(&Dual::variables(state)), start);
        let mut clock = Clock::new(start, end);
        while clock.tick(&self.limits) {
            walker.attempt(&self, &mut clock, &mut rates);
        }
        Transition::after(
            clock.verdict(end, &self.limits),
            &walker.position.to_duals(),
        )
    }

    /// Flies each of `legs` to its end, on SIMD lanes, each with steps of its own.
    ///
    /// # Errors
    /// A setting out of range; otherwise that of the first leg that fails. The others are still
    /// flown, and a failed one is left where it stopped: see [`Leg::is_finished`].
    pub fn integrate_batch<const N: usize>(
        self,
        model: &impl Model<N>,
        legs: &mut [Leg<N>],
    ) -> Result<()> {
        self.check()?;
        fly_all(&OnLanes(self, model), model, &self.limits, legs)
    }
}

struct OnLanes<'a, M>(RungeKutta, &'a M);

impl<M: Model<N>, const N: usize> LaneMethod<N> for OnLanes<'_, M> {
    #[inline(always)]
    fn fly<L: Lanes>(&self, clock: &mut Clock<L>, state: &mut [L; N]) {
        let Self(settings, model) = self;
        let mut walker = Walker::new(Block::of(*state), clock.time);
        while clock.tick(&settings.limits) {
            walker.attempt(
                settings,
                clock,
                #[inline(always)]
                |time, block| Block::of(model.derivative(time, &block.state)),
            );
        }
        *state = walker.position.state;
    }
}
