//! The number traits that formulas are written against.

use std::ops::{Add, BitAnd, BitOr, Div, Mul, Neg, Not, Sub};

/// No [`Lanes`] type is wider, so this many slots on the stack hold any of them.
pub const MAX_WIDTH: usize = 16;

/// Keeps the traits closed, so that they can gain methods.
pub trait Sealed {}

/// The outcome of a comparison, one truth value a lane.
pub trait Mask:
    Sealed + Copy + BitAnd<Output = Self> + BitOr<Output = Self> + Not<Output = Self>
{
    /// Whether any lane is true.
    fn any(self) -> bool;

    /// Whether every lane is true.
    #[inline(always)]
    fn all(self) -> bool {
        !(!self).any()
    }
}

/// Lane-wise comparison with `Rhs`. A comparison with NaN is false.
pub trait Order<Rhs, M>: Sealed {
    /// `self < other`.
    fn less(self, other: Rhs) -> M;
    /// `self > other`.
    fn greater(self, other: Rhs) -> M;
    /// `self <= other`.
    fn at_most(self, other: Rhs) -> M;
    /// `self >= other`.
    fn at_least(self, other: Rhs) -> M;
    /// The smaller of the two; NaN if `self` is NaN.
    fn min(self, other: Rhs) -> Self;
    /// The larger of the two; NaN if `self` is NaN.
    fn max(self, other: Rhs) -> Self;
}

/// A real number, or one in each of several SIMD lanes.
///
/// Nothing is checked: an argument outside a function's domain gives NaN in its own lane.
pub trait Real:
    Sealed
    + Copy
    + Neg<Output = Self>
    + Add<Output = Self>
    + Sub<Output = Self>
    + Mul<Output = Self>
    + Div<Output = Self>
    + Add<f64, Output = Self>
    + Sub<f64, Output = Self>
    + Mul<f64, Output = Self>
    + Div<f64, Output = Self>
    + Order<Self, Self::Mask>
    + Order<f64, Self::Mask>
{
    /// What a comparison gives.
    type Mask: Mask;

    /// Whether it carries derivatives, which a shortcut through [`Self::look_up`] would lose.
    const HAS_DERIVATIVES: bool = false;

    /// `value` in the type of `self`, which serves as proof that the processor has such lanes.
    fn constant(self, value: f64) -> Self;
    /// `if_true` in the lanes where `mask` holds, and `if_false` in the others.
    fn select(mask: Self::Mask, if_true: Self, if_false: Self) -> Self;
    /// `self * factor + addend`, fused where that is fast.
    fn mul_add(self, factor: Self, addend: Self) -> Self;
    /// Square root.
    fn sqrt(self) -> Self;
    /// Absolute value.
    fn abs(self) -> Self;
    /// The nearest integer, ties to even.
    fn nearest_integer(self) -> Self;
    /// Sine and cosine. SIMD lanes keep full precision up to 1e9 radians.
    fn sin_cos(self) -> (Self, Self);
    /// The angle of the point (`x`, `self`), in [-π, π].
    fn atan2(self, x: Self) -> Self;
    /// Natural logarithm.
    fn ln(self) -> Self;
    /// Exponential. SIMD lanes flush results below 1e-307 to zero.
    fn exp(self) -> Self;
    /// The `K` numbers that `table` gives for the value in each lane, as constants: no derivative
    /// passes through. This is how a formula reads a table or an ephemeris.
    fn look_up<const K: usize>(self, table: impl Fn(f64) -> [f64; K]) -> [Self; K];

    /// Calls `body` as a function of its own that keeps the instruction set of `self`.
    ///
    /// Wrapping a large formula in this stops it being copied into each caller.
    #[inline(always)]
    fn outline<T>(self, body: impl FnOnce() -> T) -> T {
        body()
    }

    /// `1 / self`.
    #[inline(always)]
    fn recip(self) -> Self {
        self.constant(1.0) / self
    }

    /// `self * self`.
    #[inline(always)]
    fn square(self) -> Self {
        self * self
    }

    /// `self` to the power `exponent`, for positive `self`.
    #[inline(always)]
    fn powf(self, exponent: f64) -> Self {
        (self.ln() * exponent).exp()
    }

    /// `ln(1 + self)`, accurate near zero.
    #[inline(always)]
    fn ln_1p(self) -> Self {
        let sum = self + 1.0;
        sum.ln() + (self - (sum - 1.0)) / sum
    }

    /// `-self` where `mask` holds.
    #[inline(always)]
    fn negate_if(self, mask: Self::Mask) -> Self {
        Self::select(mask, -self, self)
    }

    /// `self` where `mask` holds, and NaN elsewhere.
    #[inline(always)]
    fn or_nan(self, mask: Self::Mask) -> Self {
        Self::select(mask, self, self.constant(f64::NAN))
    }

    /// The polynomial with these coefficients, lowest power first.
    #[inline(always)]
    fn polynomial<const N: usize>(self, coefficients: &[f64; N]) -> Self {
        // Even and odd powers are summed apart, which halves the chain of dependent operations.
        const { assert!(N >= 2) };
        let square = self * self;
        let mut sums = [
            self.constant(coefficients[(N - 1) & !1]),
            self.constant(coefficients[(N - 2) | 1]),
        ];
        let mut power = N - 2;
        while power > 0 {
            power -= 1;
            sums[power % 2] = sums[power % 2].mul_add(square, self.constant(coefficients[power]));
        }
        sums[1].mul_add(self, sums[0])
    }
}

/// A [`Real`] made of `f64` lanes that can be loaded and stored.
pub trait Lanes: Real {
    /// The number of lanes.
    const WIDTH: usize;

    /// The first [`Self::WIDTH`] of `values`.
    fn load(self, values: &[f64; MAX_WIDTH]) -> Self;
    /// The lanes, followed by zeros.
    fn to_array(self) -> [f64; MAX_WIDTH];

    /// `field` of each item, an item a lane. Spare lanes repeat the last item, so that they
    /// never hold up an iteration; with no items, they are NaN.
    #[inline(always)]
    fn gather<T>(self, items: &[T], field: impl Fn(&T) -> f64) -> Self {
        let mut values = [f64::NAN; MAX_WIDTH];
        if let Some(full) = items.get(..Self::WIDTH) {
            for (value, item) in values.iter_mut().zip(full) {
                *value = field(item);
            }
        } else if let Some(last) = items.last() {
            for (lane, value) in values.iter_mut().enumerate() {
                *value = field(items.get(lane).unwrap_or(last));
            }
        }
        self.load(&values)
    }

    /// Writes as many lanes as fit into `out`.
    #[inline(always)]
    fn store(self, out: &mut [f64]) {
        let count = Ord::min(out.len(), Self::WIDTH);
        out[..count].copy_from_slice(&self.to_array()[..count]);
    }
}
