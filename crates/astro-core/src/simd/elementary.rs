//! Elementary functions on SIMD lanes: a range reduction, then a polynomial.

use std::f64::consts::{FRAC_2_PI, FRAC_PI_2, FRAC_PI_4, LN_2, LOG2_E, PI, SQRT_2};

use super::real::Real;
use crate::series::factorial_series;

/// What `f64` drops from π/2 and from ln 2.
const FRAC_PI_2_TAIL: f64 = 6.123_233_995_736_766e-17;
const LN_2_TAIL: f64 = 2.319_046_813_846_299_6e-17;

/// Chebyshev fit of (atan t − t)/t³ in t², for t up to tan(π/8); its error is 3e-17.
const ATAN: [f64; 11] = [
    -0.333_333_333_333_333_3,
    0.199_999_999_999_955_16,
    -0.142_857_142_846_656_82,
    0.111_111_110_151_870_18,
    -0.090_909_045_753_064_9,
    0.076_921_831_253_768_92,
    -0.066_645_105_255_089_36,
    0.058_581_409_048_663_28,
    -0.050_854_078_345_894_844,
    0.039_230_447_784_793_09,
    -0.019_175_404_711_104_935,
];

/// Series of (2 atanh s − 2s)/s³ in s².
const ATANH: [f64; 9] = {
    let mut terms = [0.0; 9];
    let mut k = 0;
    while k < terms.len() {
        terms[k] = 2.0 / (2 * k + 3) as f64;
        k += 1;
    }
    terms
};

/// What range reduction needs beyond arithmetic.
pub(super) trait FloatBits: Real {
    /// The mantissa, in [1, 2), and the exponent of a positive normal number.
    fn mantissa_and_exponent(self) -> (Self, Self);
    /// Two to the power of a whole number from -1022 to 1023.
    fn power_of_two(self) -> Self;
    fn copysign(self, sign: Self) -> Self;
}

#[inline(always)]
pub(super) fn sin_cos<R: FloatBits>(angle: R) -> (R, R) {
    let quarters = (angle * FRAC_2_PI).nearest_integer();
    let rest = quarters.mul_add(angle.constant(-FRAC_PI_2), angle);
    let rest = quarters.mul_add(angle.constant(-FRAC_PI_2_TAIL), rest);
    let z = -rest.square();
    let sin = (rest * z).mul_add(z.polynomial(&const { factorial_series::<7>(3, 2) }), rest);
    let cos = z.mul_add(
        z.polynomial(&const { factorial_series::<8>(2, 2) }),
        angle.constant(1.0),
    );
    // From -2 to 2; both ends are the half turn.
    let quadrant = (quarters * 0.25)
        .nearest_integer()
        .mul_add(angle.constant(-4.0), quarters);
    let half_turn = quadrant.abs().greater(1.5);
    let swap = quadrant.abs().greater(0.5) & !half_turn;
    (
        R::select(swap, cos, sin).negate_if(half_turn | quadrant.less(0.0)),
        R::select(swap, sin, cos).negate_if(half_turn | quadrant.greater(0.0)),
    )
}

#[inline(always)]
pub(super) fn atan2<R: FloatBits>(y: R, x: R) -> R {
    let steep = y.abs().greater(x.abs());
    let short = R::select(steep, x, y).abs();
    let long = R::select(steep, y, x).abs().max(f64::MIN_POSITIVE);
    // Past π/8, measure from the diagonal.
    let diagonal = short.greater(long * (SQRT_2 - 1.0));
    let t = R::select(diagonal, short - long, short) / R::select(diagonal, short + long, long);
    let z = t.square();
    let angle = (t * z).mul_add(z.polynomial(&ATAN), t);
    let angle = R::select(diagonal, angle + FRAC_PI_4, angle);
    let angle = R::select(steep, -angle + FRAC_PI_2, angle);
    R::select(x.less(0.0), -angle + PI, angle).copysign(y)
}

#[inline(always)]
pub(super) fn ln<R: FloatBits>(x: R) -> R {
    let (mantissa, exponent) = x.mantissa_and_exponent();
    let high = mantissa.greater(SQRT_2);
    let mantissa = R::select(high, mantissa * 0.5, mantissa);
    let exponent = R::select(high, exponent + 1.0, exponent);
    let s = (mantissa - 1.0) / (mantissa + 1.0);
    let z = s.square();
    let near_one = (s * z).mul_add(z.polynomial(&ATANH), s + s);
    let value = exponent.mul_add(x.constant(LN_2), near_one);
    let value = R::select(x.less(f64::INFINITY), value, x);
    // Subnormal numbers count as zero.
    R::select(
        x.less(f64::MIN_POSITIVE),
        x.constant(f64::NEG_INFINITY),
        value,
    )
    .or_nan(x.at_least(0.0))
}

#[inline(always)]
pub(super) fn exp<R: FloatBits>(x: R) -> R {
    let doublings = (x * LOG2_E).nearest_integer();
    let rest = doublings.mul_add(x.constant(-LN_2), x);
    let rest = doublings.mul_add(x.constant(-LN_2_TAIL), rest);
    let series = rest.polynomial(&const { factorial_series::<14>(0, 1) });
    // The last doubling is kept apart, since 2^1024 overflows.
    let value = (series + series) * (doublings - 1.0).power_of_two();
    let value = R::select(x.greater(710.0), x.constant(f64::INFINITY), value);
    R::select(x.less(-707.0), x.constant(0.0), value)
}

#[cfg(test)]
mod tests {
    use rand::{Rng, SeedableRng};

    use crate::simd::{LaneTask, Lanes, dispatch};

    /// sin, cos, atan2, ln, ln_1p and exp of (a, b).
    #[derive(Clone, Copy)]
    struct Functions(f64, f64);

    impl LaneTask for Functions {
        type Output = [f64; 6];
        #[inline(always)]
        fn run<L: Lanes>(self, lanes: L) -> [f64; 6] {
            let (a, b) = (lanes.constant(self.0), lanes.constant(self.1));
            let (sin, cos) = a.sin_cos();
            [sin, cos, a.atan2(b), a.ln(), a.abs().ln_1p(), b.exp()].map(|v| v.to_array()[0])
        }
    }

    fn assert_matches_std(task: Functions, functions: &[usize]) {
        let (ours, std) = (dispatch(task), task.run(0.0));
        for &i in functions {
            let close = (ours[i] - std[i]).abs() <= 7e-16 * std[i].abs();
            let same = ours[i] == std[i] || ours[i].is_nan() && std[i].is_nan();
            assert!(close || same, "function {i} of {} {}", task.0, task.1);
        }
    }

    #[test]
    fn lanes_match_std_to_a_few_bits() {
        let mut rng = rand_xoshiro::Xoshiro256PlusPlus::seed_from_u64(1);
        for _ in 0..100_000 {
            let a = rng.random_range(-1.0..1.0) * 10f64.powf(rng.random_range(-8.0..6.0));
            let b = rng.random_range(-1.0..1.0) * 10f64.powf(rng.random_range(-8.0..2.8));
            assert_matches_std(Functions(a, b), &[0, 1, 2, 3, 4, 5]);
        }
    }

    #[test]
    fn special_values_match_std() {
        for value in [
            0.0,
            1.0,
            -1.0,
            709.7,
            800.0,
            -800.0,
            f64::INFINITY,
            f64::NAN,
        ] {
            assert_matches_std(Functions(value, value), &[0, 1, 3, 5]);
            assert_matches_std(Functions(value, 0.0), &[2]);
            assert_matches_std(Functions(1.0, value), &[2]);
        }
    }

    #[cfg(target_arch = "x86_64")]
    #[test]
    fn avx2_gives_the_bits_of_the_widest_lanes() {
        let Some(avx2) = fearless_simd::Level::new().as_avx2() else {
            return;
        };
        for step in 1..1000 {
            let task = Functions(f64::from(step) * 0.37, 90.0 - f64::from(step) * 0.21);
            assert_eq!(crate::simd::dispatch::run_on(avx2, task), dispatch(task));
        }
    }
}
