//! Two native vectors worked on together, so that one hides the other's latency.

use std::ops::{Add, BitAnd, BitOr, Div, Mul, Neg, Not, Sub};

use fearless_simd::{ExtractToken, Select, Simd, SimdBase, SimdFloat, SimdMask};

use super::elementary::{self, FloatBits};
use super::real::{Lanes, MAX_WIDTH, Mask, Order, Real, Sealed};

#[derive(Clone, Copy)]
pub(super) struct Wide<S: Simd>(S::f64s, S::f64s);

#[derive(Clone, Copy)]
pub(super) struct WideMask<S: Simd>(S::mask64s, S::mask64s);

impl<S: Simd> Sealed for Wide<S> {}
impl<S: Simd> Sealed for WideMask<S> {}

/// Applies an expression to both halves of the named values.
macro_rules! each_half {
    ($wrapper:ident, |$($half:ident = $value:ident),+| $body:expr) => {
        $wrapper({ $(let $half = $value.0;)+ $body }, { $(let $half = $value.1;)+ $body })
    };
}

macro_rules! operators {
    ($wrapper:ident: $($name:ident $method:ident),+) => {$(
        impl<S: Simd> $name for $wrapper<S> {
            type Output = Self;
            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                each_half!($wrapper, |a = self, b = other| a.$method(b))
            }
        }
    )+};
}

macro_rules! operators_with_f64 {
    ($($name:ident $method:ident),+) => {$(
        impl<S: Simd> $name<f64> for Wide<S> {
            type Output = Self;
            #[inline(always)]
            fn $method(self, other: f64) -> Self {
                self.$method(self.constant(other))
            }
        }
    )+};
}

operators!(Wide: Add add, Sub sub, Mul mul, Div div);
operators!(WideMask: BitAnd bitand, BitOr bitor);
operators_with_f64!(Add add, Sub sub, Mul mul, Div div);

impl<S: Simd> Neg for Wide<S> {
    type Output = Self;
    #[inline(always)]
    fn neg(self) -> Self {
        Self(-self.0, -self.1)
    }
}

impl<S: Simd> Not for WideMask<S> {
    type Output = Self;
    #[inline(always)]
    fn not(self) -> Self {
        Self(!self.0, !self.1)
    }
}

impl<S: Simd> Mask for WideMask<S> {
    #[inline(always)]
    fn any(self) -> bool {
        (self.0 | self.1).any_true()
    }
}

macro_rules! order {
    ($rhs:ty, $widen:expr) => {
        impl<S: Simd> Order<$rhs, WideMask<S>> for Wide<S> {
            order!(@compare $rhs, $widen, less simd_lt, greater simd_gt, at_most simd_le, at_least simd_ge);
            #[inline(always)]
            fn min(self, other: $rhs) -> Self {
                Self::select(self.greater(other), $widen(self, other), self)
            }
            #[inline(always)]
            fn max(self, other: $rhs) -> Self {
                Self::select(self.less(other), $widen(self, other), self)
            }
        }
    };
    (@compare $rhs:ty, $widen:expr, $($name:ident $native:ident),+) => {$(
        #[inline(always)]
        fn $name(self, other: $rhs) -> WideMask<S> {
            let other = $widen(self, other);
            each_half!(WideMask, |a = self, b = other| a.$native(b))
        }
    )+};
}

order!(f64, Self::constant);
order!(Wide<S>, Self::second);

const MANTISSA_BITS: u32 = 52;
const EXPONENT_BIAS: f64 = 1023.0;
/// 2^52. Adding it to a small whole number leaves that number in the low bits.
const INTEGER_SHIFT: f64 = (1u64 << MANTISSA_BITS) as f64;

impl<S: Simd> Wide<S> {
    #[inline(always)]
    pub(super) fn zero(simd: S) -> Self {
        let half = S::f64s::splat(simd, 0.0);
        Self(half, half)
    }

    #[inline(always)]
    fn second(self, other: Self) -> Self {
        other
    }
}

impl<S: Simd> FloatBits for Wide<S> {
    #[inline(always)]
    fn mantissa_and_exponent(self) -> (Self, Self) {
        let mantissa = each_half!(Wide, |a = self| S::f64s::from_bits(
            (a.to_bits() & ((1 << MANTISSA_BITS) - 1)) | 1f64.to_bits()
        ));
        let shifted = each_half!(Wide, |a = self| S::f64s::from_bits(
            (a.to_bits() >> MANTISSA_BITS) | INTEGER_SHIFT.to_bits()
        ));
        (mantissa, shifted - (INTEGER_SHIFT + EXPONENT_BIAS))
    }

    #[inline(always)]
    fn power_of_two(self) -> Self {
        let shifted = self + (INTEGER_SHIFT + EXPONENT_BIAS);
        each_half!(Wide, |a = shifted| S::f64s::from_bits(
            a.to_bits() << MANTISSA_BITS
        ))
    }

    #[inline(always)]
    fn copysign(self, sign: Self) -> Self {
        each_half!(Wide, |a = self, b = sign| a.copysign(b))
    }
}

impl<S: Simd> Real for Wide<S> {
    type Mask = WideMask<S>;

    #[inline(always)]
    fn constant(self, value: f64) -> Self {
        let half = S::f64s::splat(self.0.token(), value);
        Self(half, half)
    }
    #[inline(always)]
    fn select(mask: WideMask<S>, if_true: Self, if_false: Self) -> Self {
        each_half!(Wide, |m = mask, a = if_true, b = if_false| m.select(a, b))
    }
    #[inline(always)]
    fn mul_add(self, factor: Self, addend: Self) -> Self {
        each_half!(Wide, |a = self, b = factor, c = addend| a.mul_add(b, c))
    }
    #[inline(always)]
    fn sqrt(self) -> Self {
        Self(self.0.sqrt(), self.1.sqrt())
    }
    #[inline(always)]
    fn abs(self) -> Self {
        Self(self.0.abs(), self.1.abs())
    }
    #[inline(always)]
    fn nearest_integer(self) -> Self {
        Self(self.0.round_ties_even(), self.1.round_ties_even())
    }
    #[inline(always)]
    fn sin_cos(self) -> (Self, Self) {
        elementary::sin_cos(self)
    }
    #[inline(always)]
    fn atan2(self, x: Self) -> Self {
        elementary::atan2(self, x)
    }
    #[inline(always)]
    fn ln(self) -> Self {
        elementary::ln(self)
    }
    #[inline(always)]
    fn exp(self) -> Self {
        elementary::exp(self)
    }
    #[inline(always)]
    fn look_up<const K: usize>(self, table: impl Fn(f64) -> [f64; K]) -> [Self; K] {
        let mut columns = [[0.0; MAX_WIDTH]; K];
        for (lane, &key) in self.to_array()[..Self::WIDTH].iter().enumerate() {
            for (column, value) in columns.iter_mut().zip(table(key)) {
                column[lane] = value;
            }
        }
        let mut values = [self; K];
        for (value, column) in values.iter_mut().zip(&columns) {
            *value = self.load(column);
        }
        values
    }
    #[inline(always)]
    fn outline<T>(self, body: impl FnOnce() -> T) -> T {
        self.0.token().vectorize(body)
    }
}

impl<S: Simd> Lanes for Wide<S> {
    const WIDTH: usize = 2 * S::f64s::LEN;

    #[inline(always)]
    fn load(self, values: &[f64; MAX_WIDTH]) -> Self {
        let (low, high) = values[..Self::WIDTH].split_at(S::f64s::LEN);
        let simd = self.0.token();
        Self(
            S::f64s::from_slice(simd, low),
            S::f64s::from_slice(simd, high),
        )
    }
    #[inline(always)]
    fn to_array(self) -> [f64; MAX_WIDTH] {
        let mut values = [0.0; MAX_WIDTH];
        let (low, high) = values[..Self::WIDTH].split_at_mut(S::f64s::LEN);
        self.0.store_slice(low);
        self.1.store_slice(high);
        values
    }
}
