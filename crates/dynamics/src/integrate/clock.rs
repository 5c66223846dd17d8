//! The bookkeeping of time that every integrator shares.

use periapse_astro_core::check;
use periapse_astro_core::simd::{Mask, Real};

use crate::{Error, Result};

/// Caps on the number and length of steps.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Limits {
    pub max_steps: usize,
    pub max_step: f64,
}

impl Limits {
    pub const DEFAULT: Self = Self {
        max_steps: 1_000_000,
        max_step: f64::INFINITY,
    };

    pub fn check(&self, tolerance: f64) -> Result<()> {
        let usable = (1e-16..=1.0).contains(&tolerance);
        check::that(usable, "the tolerance", tolerance, "from 1e-16 to 1")?;
        let longest = self.max_step;
        check::that(longest > 0.0, "the longest step", longest, "positive")?;
        Ok(())
    }
}

pub(super) fn check_flight(start: f64, state: &[f64], end: f64) -> Result<()> {
    check::finite("the start time", start)?;
    check::finite("the end time", end)?;
    check::finite("the time of flight", end - start)?;
    for &component in state {
        check::finite("a component of the initial state", component)?;
    }
    Ok(())
}

/// Where each lane is in time. A lane that cannot go on has its `end` brought back to its `time`.
#[derive(Clone, Copy, Debug)]
pub(super) struct Clock<R> {
    pub time: R,
    pub end: R,
    attempts: usize,
}

impl<R: Real> Clock<R> {
    #[inline(always)]
    pub fn new(time: R, end: R) -> Self {
        let attempts = 0;
        Self {
            time,
            end,
            attempts,
        }
    }

    #[inline(always)]
    pub fn running(&self) -> R::Mask {
        (self.end - self.time).abs().greater(0.0)
    }

    /// Whether to try another step, which is counted.
    #[inline(always)]
    pub fn tick(&mut self, limits: &Limits) -> bool {
        let goes_on = self.running().any() && self.attempts < limits.max_steps;
        self.attempts += usize::from(goes_on);
        goes_on
    }

    /// The time after a step of at most `size`. Lanes in which that is no step are halted.
    #[inline(always)]
    pub fn aim(&mut self, size: R, limits: &Limits) -> R {
        let size = size.min(limits.max_step);
        let remaining = self.end - self.time;
        let arrives = size.at_least(remaining.abs());
        self.halt(!(arrives | size.greater(self.time.abs() * f64::EPSILON)));
        let next = self.time + size.negate_if(remaining.less(0.0));
        R::select(arrives | !self.running(), self.end, next)
    }

    #[inline(always)]
    pub fn halt(&mut self, lanes: R::Mask) {
        self.end = R::select(lanes, self.time, self.end);
    }
}

impl Clock<f64> {
    /// Whether a clock that has stopped ticking got to `goal`.
    pub fn verdict(&self, goal: f64, limits: &Limits) -> Result<()> {
        let Self { time, end, .. } = *self;
        let max_steps = limits.max_steps;
        if time == goal {
            Ok(())
        } else if time == end {
            Err(Error::Stalled { time })
        } else {
            Err(Error::StepCap {
                max_steps,
                time,
                end,
            })
        }
    }
}

/// Adds `increment` to `sum` where `mask` holds, keeping in `carry` what rounding drops (Kahan).
#[inline(always)]
pub(super) fn accumulate<R: Real>(mask: R::Mask, sum: &mut R, carry: &mut R, increment: R) {
    let increment = increment + *carry;
    let total = *sum + increment;
    *carry = R::select(mask, increment - (total - *sum), *carry);
    *sum = R::select(mask, total, *sum);
}
