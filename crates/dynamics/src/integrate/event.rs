//! Conditions that stop a flight.

use std::fmt;

use periapse_astro_core::simd::Real;

/// The way in which a function passes through zero as time increases, whichever way the flight
/// runs.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Crossing {
    /// From negative to positive.
    Rising,
    /// From positive to negative.
    Falling,
    /// Either way.
    #[default]
    Either,
}

impl Crossing {
    /// Whether a flight that meets `before` and then `after` makes this crossing. Leaving zero
    /// is not one; reaching it is.
    #[inline(always)]
    pub(crate) fn is_between<R: Real>(self, before: R, after: R, backwards: R::Mask) -> R::Mask {
        let up = before.less(0.0) & after.at_least(0.0);
        let down = before.greater(0.0) & after.at_most(0.0);
        match self {
            Self::Rising => (up & !backwards) | (down & backwards),
            Self::Falling => (down & !backwards) | (up & backwards),
            Self::Either => up | down,
        }
    }
}

type Function<'a, const N: usize> = &'a dyn Fn(f64, &[f64; N]) -> f64;

/// The moment when a function of time and state passes through zero.
///
/// Rising and falling refer to increasing time. A backward flight, such as one on a stable
/// manifold, meets a surface where its altitude is *rising*; [`Self::either`] serves both ways.
#[derive(Clone, Copy)]
pub struct Event<'a, const N: usize> {
    pub(super) function: Function<'a, N>,
    pub(super) crossing: Crossing,
}

impl<'a, const N: usize> Event<'a, N> {
    /// When `function` makes `crossing`.
    pub fn new(crossing: Crossing, function: Function<'a, N>) -> Self {
        Self { function, crossing }
    }

    /// When `function` goes from negative to positive as time increases.
    pub fn rising(function: Function<'a, N>) -> Self {
        Self::new(Crossing::Rising, function)
    }

    /// When `function` goes from positive to negative as time increases.
    pub fn falling(function: Function<'a, N>) -> Self {
        Self::new(Crossing::Falling, function)
    }

    /// When `function` changes sign.
    pub fn either(function: Function<'a, N>) -> Self {
        Self::new(Crossing::Either, function)
    }
}

impl<const N: usize> fmt::Debug for Event<'_, N> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Event").field(&self.crossing).finish()
    }
}
