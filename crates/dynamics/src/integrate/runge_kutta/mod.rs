//! Embedded Runge-Kutta methods of order eight.

mod dense;
mod tableau;
mod walker;

use periapse_astro_core::check;
use periapse_astro_core::simd::{Dual, Lanes};

use super::batch::{LaneMethod, Leg, fly_all};
use super::clock::{Clock, Limits, check_flight};
use super::flight::{Flight, Stepper};
use super::model::{Model, Transition};
use crate::Result;
use dense::DenseWalker;
use tableau::Method;
use walker::{Block, Walker};

/// An adaptive Runge-Kutta integrator.
///
/// Each step keeps the estimated error of a component y within absolute + relative × |y|, in the
/// root mean square. The default is [`Self::dop853`] with both tolerances at 1e-12.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct RungeKutta {
    method: Method,
    relative: f64,
    absolute: f64,
    limits: Limits,
    adaptive: bool,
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

    /// The state at `end`, from `state` at `start`, where `derivative(time, state)` is its rate.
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
    /// The error is that of the first leg that fails. The others are still flown, and a failed
    /// one is left where it stopped: see [`Leg::is_finished`].
    pub fn integrate_batch<const N: usize>(
        self,
        model: &impl Model<N>,
        legs: &mut [Leg<N>],
    ) -> Result<()> {
        self.check()?;
        fly_all(&OnLanes(self, model), model, &self.limits, legs)
    }

    fn check(&self) -> Result<()> {
        self.limits.check(self.relative)?;
        check::positive("the absolute tolerance", self.absolute)?;
        Ok(())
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
