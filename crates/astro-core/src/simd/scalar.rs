//! `f64` as a single lane.

use super::real::{Lanes, MAX_WIDTH, Mask, Order, Real, Sealed};

impl Sealed for bool {}
impl Sealed for f64 {}

impl Mask for bool {
    #[inline(always)]
    fn any(self) -> bool {
        self
    }
}

impl Order<f64, bool> for f64 {
    #[inline(always)]
    fn less(self, other: f64) -> bool {
        self < other
    }
    #[inline(always)]
    fn greater(self, other: f64) -> bool {
        self > other
    }
    #[inline(always)]
    fn at_most(self, other: f64) -> bool {
        self <= other
    }
    #[inline(always)]
    fn at_least(self, other: f64) -> bool {
        self >= other
    }
    #[inline(always)]
    fn min(self, other: f64) -> f64 {
        if other < self { other } else { self }
    }
    #[inline(always)]
    fn max(self, other: f64) -> f64 {
        if other > self { other } else { self }
    }
}

/// Forwards methods of [`Real`] to the inherent ones of `f64`.
macro_rules! inherent {
    ($($name:ident($($argument:ident)?) -> $output:ty;)*) => {$(
        #[inline(always)]
        fn $name(self $(, $argument: f64)?) -> $output {
            f64::$name(self $(, $argument)?)
        }
    )*};
}

impl Real for f64 {
    type Mask = bool;

    inherent! {
        sqrt() -> f64;
        abs() -> f64;
        sin_cos() -> (f64, f64);
        atan2(x) -> f64;
        ln() -> f64;
        ln_1p() -> f64;
        exp() -> f64;
    }

    #[inline(always)]
    fn constant(self, value: f64) -> f64 {
        value
    }
    #[inline(always)]
    fn select(mask: bool, if_true: f64, if_false: f64) -> f64 {
        if mask { if_true } else { if_false }
    }
    // Not fused: on a baseline x86-64 build `f64::mul_add` is a slow library call.
    #[inline(always)]
    fn mul_add(self, factor: f64, addend: f64) -> f64 {
        self * factor + addend
    }
    #[inline(always)]
    fn nearest_integer(self) -> f64 {
        self.round_ties_even()
    }
    #[inline(always)]
    fn look_up<const K: usize>(self, table: impl Fn(f64) -> [f64; K]) -> [f64; K] {
        table(self)
    }
}

impl Lanes for f64 {
    const WIDTH: usize = 1;

    #[inline(always)]
    fn load(self, values: &[f64; MAX_WIDTH]) -> f64 {
        values[0]
    }
    #[inline(always)]
    fn to_array(self) -> [f64; MAX_WIDTH] {
        let mut values = [0.0; MAX_WIDTH];
        values[0] = self;
        values
    }
}
