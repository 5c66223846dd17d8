//! One Runge-Kutta step and the control of its size, on any lanes.

use std::array::from_fn;

use periapse_astro_core::simd::{Dual, Real};

use super::RungeKutta;
use super::tableau::{MAX_STAGES, Stage};
use crate::integrate::clock::{Clock, accumulate};

const SAFETY: f64 = 0.85;
const MAX_SHRINK: f64 = 0.2;
const MAX_GROWTH: f64 = 6.0;
/// The first step changes the state by about this share of its size.
const FIRST_STEP: f64 = 0.01;

/// A state, and `M` columns of its transition matrix.
#[derive(Clone, Copy, Debug)]
pub(super) struct Block<R, const N: usize, const M: usize> {
    pub state: [R; N],
    columns: [[R; N]; M],
}

impl<R: Real, const N: usize> Block<R, N, 0> {
    #[inline(always)]
    pub fn of(state: [R; N]) -> Self {
        Self { state, columns: [] }
    }
}

impl<const N: usize> Block<f64, N, N> {
    #[inline(always)]
    pub fn from_duals(duals: &[Dual<f64, N>; N]) -> Self {
        Self {
            state: from_fn(|row| duals[row].value),
            columns: from_fn(|column| from_fn(|row| duals[row].partials[column])),
        }
    }

    #[inline(always)]
    pub fn to_duals(self) -> [Dual<f64, N>; N] {
        from_fn(|row| Dual {
            value: self.state[row],
            partials: from_fn(|column| self.columns[column][row]),
        })
    }
}

impl<R: Real, const N: usize, const M: usize> Block<R, N, M> {
    #[inline(always)]
    fn zero(like: R) -> Self {
        let state = [like.constant(0.0); N];
        let columns = [state; M];
        Self { state, columns }
    }

    #[inline(always)]
    fn add_scaled(&mut self, other: &Self, factor: R) {
        for (sum, value) in self.state.iter_mut().zip(&other.state) {
            *sum = value.mul_add(factor, *sum);
        }
        let others = other.columns.as_flattened();
        for (sum, value) in self.columns.as_flattened_mut().iter_mut().zip(others) {
            *sum = value.mul_add(factor, *sum);
        }
    }
}

/// The slope at the start of a step, then each later stage's slope less that one. Differences
/// keep the rounding of the weights out of the sums.
#[derive(Clone, Copy, Debug)]
pub(super) struct Slopes<R, const N: usize, const M: usize>(pub [Block<R, N, M>; MAX_STAGES]);

impl<R: Real, const N: usize, const M: usize> Slopes<R, N, M> {
    /// The sum of the stages' slopes with these weights, times `step`.
    #[inline(always)]
    pub fn weigh(&self, stage: &Stage, step: R) -> Block<R, N, M> {
        let mut sum = Block::zero(step);
        sum.add_scaled(&self.0[0], step * stage.total);
        for &(index, weight) in stage.weights {
            sum.add_scaled(&self.0[index], step * weight);
        }
        sum
    }

    /// Evaluates `stages`, of which the first has the index `first`.
    #[inline(always)]
    pub fn evaluate(
        &mut self,
        first: usize,
        stages: &[Stage],
        (time, origin): (R, &Block<R, N, M>),
        step: R,
        mut rates: impl FnMut(R, &Block<R, N, M>) -> Block<R, N, M>,
    ) {
        for (index, stage) in (first..).zip(stages) {
            let mut point = self.weigh(stage, step);
            point.add_scaled(origin, step.constant(1.0));
            let mut slope = rates(time + step * stage.total, &point);
            slope.add_scaled(&self.0[0], step.constant(-1.0));
            self.0[index] = slope;
        }
    }
}

/// What a Runge-Kutta method carries from one step to the next.
#[derive(Clone, Debug)]
pub(super) struct Walker<R, const N: usize, const M: usize> {
    pub position: Block<R, N, M>,
    carry: Block<R, N, M>,
    pub slopes: Slopes<R, N, M>,
    /// The length of the next step, once there is one.
    size: Option<R>,
    max_growth: R,
}

impl<R: Real, const N: usize, const M: usize> Walker<R, N, M> {
    #[inline(always)]
    pub fn new(position: Block<R, N, M>, like: R) -> Self {
        Self {
            position,
            carry: Block::zero(like),
            slopes: Slopes([Block::zero(like); MAX_STAGES]),
            size: None,
            max_growth: like.constant(MAX_GROWTH),
        }
    }

    /// Tries a step, and says in which lanes it was taken.
    #[inline(always)]
    pub fn attempt(
        &mut self,
        settings: &RungeKutta,
        clock: &mut Clock<R>,
        mut rates: impl FnMut(R, &Block<R, N, M>) -> Block<R, N, M>,
    ) -> R::Mask {
        let tableau = settings.method.tableau();
        self.slopes.0[0] = rates(clock.time, &self.position);
        let size = match self.size {
            _ if !settings.adaptive => clock.time.constant(f64::INFINITY),
            Some(size) => size,
            None => self.first_size(clock),
        };
        let target = clock.aim(size, &settings.limits);
        let step = target - clock.time;
        (self.slopes).evaluate(1, tableau.stages, (clock.time, &self.position), step, rates);
        let change = self.slopes.weigh(&tableau.solution, step);

        let mut error = self.error(settings, &change, step);
        if !settings.adaptive {
            clock.halt(!error.less(f64::INFINITY));
            error = step.constant(0.0);
        }
        let taken = error.at_most(1.0) & clock.running();
        let factor = (step.constant(SAFETY) / error.sqrt().sqrt().sqrt()).min(self.max_growth);
        // An error that is not a number shrinks the step too.
        let factor = R::select(
            factor.greater(MAX_SHRINK),
            factor,
            step.constant(MAX_SHRINK),
        );
        self.size = Some(step.abs().min(size) * factor);
        self.max_growth = R::select(taken, step.constant(MAX_GROWTH), step.constant(1.0));

        clock.time = R::select(taken, target, clock.time);
        let (position, carry) = (&mut self.position, &mut self.carry);
        for i in 0..N {
            accumulate(
                taken,
                &mut position.state[i],
                &mut carry.state[i],
                change.state[i],
            );
            for j in 0..M {
                let (sum, carry) = (&mut position.columns[j][i], &mut carry.columns[j][i]);
                accumulate(taken, sum, carry, change.columns[j][i]);
            }
        }
        taken
    }

    #[inline(always)]
    fn first_size(&self, clock: &Clock<R>) -> R {
        let span = (clock.end - clock.time).abs();
        let scale = largest(&self.position.state, span) / largest(&self.slopes.0[0].state, span);
        let size = R::select(scale.greater(0.0) & scale.less(f64::INFINITY), scale, span);
        (size * FIRST_STEP).max(clock.time.abs() * (1e3 * f64::EPSILON))
    }

    /// The estimated error over the tolerance; not a number if the step leaves the finite ones.
    #[inline(always)]
    fn error(&self, settings: &RungeKutta, change: &Block<R, N, M>, step: R) -> R {
        let tableau = settings.method.tableau();
        let fine = self.slopes.weigh(&tableau.error, step);
        let coarse = self.slopes.weigh(&tableau.coarse_error, step);
        let zero = step.constant(0.0);
        let (mut fine_sum, mut coarse_sum) = (zero, zero);
        for i in 0..N {
            let before = self.position.state[i];
            let size = (before + change.state[i]).abs().max(before.abs());
            let weight = (size * settings.relative + settings.absolute).recip();
            fine_sum = fine_sum + (fine.state[i] * weight).square() + size * 0.0;
            coarse_sum = coarse_sum + (coarse.state[i] * weight).square();
        }
        for j in 0..M {
            let size = largest(&self.position.columns[j], step);
            let size = largest(&change.columns[j], step).max(size);
            let weight = (size * settings.relative + settings.absolute).recip();
            for i in 0..N {
                fine_sum = fine_sum + (fine.columns[j][i] * weight).square();
                coarse_sum = coarse_sum + (coarse.columns[j][i] * weight).square();
            }
        }
        // Hairer's blend of the two estimates. With no coarse one it is the root mean square.
        let blend = (fine_sum + coarse_sum * 0.01) * N as f64;
        fine_sum / blend.max(f64::MIN_POSITIVE).sqrt()
    }
}

#[inline(always)]
fn largest<R: Real>(values: &[R], like: R) -> R {
    let mut largest = like.constant(0.0);
    for value in values {
        largest = largest.max(value.abs());
    }
    largest
}
