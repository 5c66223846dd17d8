//! Dual numbers, which carry exact derivatives through any formula over [`Real`].

use std::ops::{Add, Div, Mul, Neg, Sub};

use super::real::{Order, Real, Sealed};

/// A value and its derivatives with respect to `N` variables. Nest it for second derivatives.
///
/// ```
/// use periapse_astro_core::simd::{Dual, Real};
///
/// let [x, y] = Dual::variables([3.0, 4.0]);
/// assert_eq!((x * y.sqrt()).partials, [2.0, 0.75]);
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Dual<R, const N: usize> {
    /// The value, which alone counts in a comparison.
    pub value: R,
    /// The derivative with respect to each variable.
    pub partials: [R; N],
}

impl<R: Real, const N: usize> Dual<R, N> {
    /// `value`, which depends on no variable.
    #[inline(always)]
    pub fn fixed(value: R) -> Self {
        let partials = [value.constant(0.0); N];
        Self { value, partials }
    }

    /// The independent variables, at `values`.
    #[inline(always)]
    pub fn variables(values: [R; N]) -> [Self; N] {
        let mut variables = values.map(Self::fixed);
        for (index, variable) in variables.iter_mut().enumerate() {
            variable.partials[index] = variable.value.constant(1.0);
        }
        variables
    }

    /// A function of `self` that has this value and slope.
    #[inline(always)]
    fn chain(self, value: R, slope: R) -> Self {
        let mut partials = self.partials;
        for partial in &mut partials {
            *partial = *partial * slope;
        }
        Self { value, partials }
    }

    /// A function of `self` and `other` that has this value and these slopes.
    #[inline(always)]
    fn chain_both(self, other: Self, value: R, slope: R, other_slope: R) -> Self {
        let mut result = other.chain(value, other_slope);
        for (sum, partial) in result.partials.iter_mut().zip(&self.partials) {
            *sum = partial.mul_add(slope, *sum);
        }
        result
    }
}

/// Applies a linear expression to the value and to each derivative.
macro_rules! each_part {
    (|$a:ident = $left:ident $(, $b:ident = $right:ident)?| $body:expr) => {{
        let mut result = $left;
        result.value = { let $a = $left.value; $(let $b = $right.value;)? $body };
        for index in 0..N {
            let $a = $left.partials[index];
            $(let $b = $right.partials[index];)?
            result.partials[index] = $body;
        }
        result
    }};
}

macro_rules! operators {
    ($($name:ident<$rhs:ty>::$method:ident($x:ident, $y:ident) $body:block)+) => {$(
        impl<R: Real, const N: usize> $name<$rhs> for Dual<R, N> {
            type Output = Self;
            #[inline(always)]
            fn $method(self, $y: $rhs) -> Self {
                let $x = self;
                $body
            }
        }
    )+};
}

operators! {
    Add<Self>::add(x, y) { each_part!(|a = x, b = y| a + b) }
    Sub<Self>::sub(x, y) { each_part!(|a = x, b = y| a - b) }
    Mul<Self>::mul(x, y) { x.chain_both(y, x.value * y.value, y.value, x.value) }
    Div<Self>::div(x, y) {
        let (quotient, inverse) = (x.value / y.value, y.value.recip());
        x.chain_both(y, quotient, inverse, -quotient * inverse)
    }
    Add<f64>::add(x, y) { Self { value: x.value + y, ..x } }
    Sub<f64>::sub(x, y) { Self { value: x.value - y, ..x } }
    Mul<f64>::mul(x, y) { each_part!(|a = x| a * y) }
    Div<f64>::div(x, y) { each_part!(|a = x| a / y) }
}

impl<R: Real, const N: usize> Neg for Dual<R, N> {
    type Output = Self;
    #[inline(always)]
    fn neg(self) -> Self {
        each_part!(|a = self| -a)
    }
}

impl<R, const N: usize> Sealed for Dual<R, N> {}

macro_rules! order {
    ($rhs:ty, |$this:ident, $other:ident| $value:expr, $widened:expr) => {
        impl<R: Real, const N: usize> Order<$rhs, R::Mask> for Dual<R, N> {
            order!(@compare $rhs, $other, $value, less, greater, at_most, at_least);
            #[inline(always)]
            fn min(self, $other: $rhs) -> Self {
                let $this = self;
                Self::select($this.greater($other), $widened, $this)
            }
            #[inline(always)]
            fn max(self, $other: $rhs) -> Self {
                let $this = self;
                Self::select($this.less($other), $widened, $this)
            }
        }
    };
    (@compare $rhs:ty, $other:ident, $value:expr, $($name:ident),+) => {$(
        #[inline(always)]
        fn $name(self, $other: $rhs) -> R::Mask {
            self.value.$name($value)
        }
    )+};
}

order!(f64, |this, other| other, this.constant(other));
order!(Self, |this, other| other.value, other);

impl<R: Real, const N: usize> Real for Dual<R, N> {
    type Mask = R::Mask;

    const HAS_DERIVATIVES: bool = true;

    #[inline(always)]
    fn constant(self, value: f64) -> Self {
        Self::fixed(self.value.constant(value))
    }
    #[inline(always)]
    fn select(mask: R::Mask, if_true: Self, if_false: Self) -> Self {
        each_part!(|a = if_true, b = if_false| R::select(mask, a, b))
    }
    #[inline(always)]
    fn mul_add(self, factor: Self, addend: Self) -> Self {
        self * factor + addend
    }
    #[inline(always)]
    fn sqrt(self) -> Self {
        let root = self.value.sqrt();
        self.chain(root, root.constant(0.5) / root)
    }
    #[inline(always)]
    fn abs(self) -> Self {
        self.negate_if(self.less(0.0))
    }
    #[inline(always)]
    fn nearest_integer(self) -> Self {
        Self::fixed(self.value.nearest_integer())
    }
    #[inline(always)]
    fn sin_cos(self) -> (Self, Self) {
        let (sin, cos) = self.value.sin_cos();
        (self.chain(sin, cos), self.chain(cos, -sin))
    }
    #[inline(always)]
    fn atan2(self, x: Self) -> Self {
        let scale = (self.value.square() + x.value.square()).recip();
        let angle = self.value.atan2(x.value);
        self.chain_both(x, angle, x.value * scale, -self.value * scale)
    }
    #[inline(always)]
    fn ln(self) -> Self {
        self.chain(self.value.ln(), self.value.recip())
    }
    #[inline(always)]
    fn exp(self) -> Self {
        let value = self.value.exp();
        self.chain(value, value)
    }
    #[inline(always)]
    fn look_up<const K: usize>(self, table: impl Fn(f64) -> [f64; K]) -> [Self; K] {
        let mut values = [self; K];
        for (value, found) in values.iter_mut().zip(self.value.look_up(table)) {
            *value = Self::fixed(found);
        }
        values
    }
    #[inline(always)]
    fn outline<T>(self, body: impl FnOnce() -> T) -> T {
        self.value.outline(body)
    }
}

#[cfg(test)]
mod tests {
    use approx::assert_relative_eq;

    use super::*;

    fn every_operation<R: Real>([x, y]: [R; 2]) -> R {
        let (sin, cos) = (x * y - 0.3).sin_cos();
        let angle = (sin / y).atan2(cos * 2.0 - x);
        (angle.exp() + 1.0).ln() * (-x).abs().sqrt().max(y).min(9.0) / 3.0 + x.ln_1p()
    }

    #[test]
    fn first_and_second_derivatives_match_differences() {
        let gradient = |at| every_operation(Dual::variables(at)).partials;
        for at in [[0.7, 0.4], [0.2, 1.9]] {
            let nested = every_operation(Dual::variables(Dual::variables(at)));
            for axis in 0..2 {
                let (mut above, mut below) = (at, at);
                above[axis] += 1e-6;
                below[axis] -= 1e-6;
                let slope = (every_operation(above) - every_operation(below)) / 2e-6;
                assert_relative_eq!(gradient(at)[axis], slope, epsilon = 1e-8);
                let bend = (gradient(above)[0] - gradient(below)[0]) / 2e-6;
                assert_relative_eq!(nested.partials[0].partials[axis], bend, epsilon = 1e-8);
            }
        }
    }
}
