//! One Taylor step and the choice of its size, on any lanes.

use periapse_astro_core::simd::{Dual, Order, Real};

use super::{Expand, MAX_TERMS, Taylor};
use crate::Result;
use crate::integrate::clock::{Clock, accumulate};
use crate::integrate::flight::Steps;
use crate::integrate::trajectory::{Polynomial, horner};

const SAFETY: f64 = 0.95;

pub(super) struct Walker<R, const N: usize> {
    settings: Taylor,
    order: usize,
    pub state: [R; N],
    carry: [R; N],
    terms: [[R; N]; MAX_TERMS],
}

impl<R: Real, const N: usize> Walker<R, N> {
    #[inline(always)]
    pub fn new(settings: &Taylor, state: [R; N], like: R) -> Self {
        Self {
            settings: *settings,
            order: settings.order(),
            state,
            carry: [like.constant(0.0); N],
            terms: [state; MAX_TERMS],
        }
    }

    /// The series of the last step, about its start.
    #[inline(always)]
    pub fn terms(&self) -> &[[R; N]] {
        &self.terms[..=self.order]
    }

    /// Takes a step, and says in which lanes it moved.
    #[inline(always)]
    pub fn step(&mut self, model: &impl Expand<N>, clock: &mut Clock<R>) -> R::Mask {
        self.expand(model, clock.time);
        let size = self.size(
            clock.time,
            #[inline(always)]
            |term| term.abs(),
        );
        let target = clock.aim(size, &self.settings.limits);
        let moves = clock.running();
        self.advance(moves, target - clock.time);
        clock.time = target;
        moves
    }

    #[inline(always)]
    fn expand(&mut self, model: &impl Expand<N>, time: R) {
        self.terms[0] = self.state;
        time.outline(
            #[inline(always)]
            || model.expand(time, &mut self.terms[..=self.order]),
        );
    }

    /// The step at which the last two terms meet the tolerance; either may vanish by symmetry.
    #[inline(always)]
    fn size<S: Real>(&self, like: S, magnitude: impl Fn(&R) -> S) -> S {
        let mut norms = [like.constant(0.0); 3];
        for (norm, power) in norms.iter_mut().zip([0, self.order - 1, self.order]) {
            for term in &self.terms[power] {
                *norm = *norm + magnitude(term);
            }
        }
        let allowed = norms[0].max(1.0) * self.settings.tolerance;
        let order = self.order as f64;
        let by_last = (allowed / norms[2]).ln() / order;
        by_last.min((allowed / norms[1]).ln() / (order - 1.0)).exp() * SAFETY
    }

    #[inline(always)]
    fn advance(&mut self, moves: R::Mask, step: R) {
        let slopes = horner(&self.terms[1..=self.order], step);
        for ((sum, carry), slope) in self.state.iter_mut().zip(&mut self.carry).zip(slopes) {
            accumulate(moves, sum, carry, slope * step);
        }
    }
}

impl<const N: usize> Walker<Dual<f64, N>, N> {
    pub fn step_with_partials(&mut self, model: &impl Expand<N>, clock: &mut Clock<f64>) {
        self.expand(model, Dual::fixed(clock.time));
        let for_state = self.size(0.0, |term| term.value.abs());
        let for_matrix = self.size(0.0, |term| term.partials.iter().map(|p| p.abs()).sum());
        // Unlike that of `f64`, this minimum keeps a NaN.
        let target = clock.aim(Order::min(for_matrix, for_state), &self.settings.limits);
        self.advance(clock.running(), Dual::fixed(target - clock.time));
        clock.time = target;
    }
}

/// One trajectory, whose dense output is the series itself.
pub(super) struct DenseWalker<'a, M, const N: usize> {
    model: &'a M,
    walker: Walker<f64, N>,
    clock: Clock<f64>,
    goal: f64,
    step_start: f64,
}

impl<'a, M, const N: usize> DenseWalker<'a, M, N> {
    pub fn new(settings: Taylor, model: &'a M, start: f64, state: [f64; N], end: f64) -> Self {
        Self {
            model,
            walker: Walker::new(&settings, state, start),
            clock: Clock::new(start, end),
            goal: end,
            step_start: start,
        }
    }
}

impl<M: Expand<N>, const N: usize> Steps<N> for DenseWalker<'_, M, N> {
    fn advance(&mut self) -> Result<bool> {
        let (start, limits) = (self.clock.time, self.walker.settings.limits);
        if self.clock.tick(&limits) && self.walker.step(self.model, &mut self.clock) {
            self.step_start = start;
            return Ok(true);
        }
        self.clock.verdict(self.goal, &limits)?;
        Ok(false)
    }

    fn front(&self) -> (f64, [f64; N]) {
        (self.clock.time, self.walker.state)
    }

    fn polynomial(&mut self) -> Polynomial<'_, N> {
        Polynomial {
            start: self.step_start,
            unit: 1.0,
            terms: self.walker.terms(),
        }
    }
}
