//! The first guess of x for an arc of less than a revolution.

use std::f64::consts::PI;

use periapse_astro_core::simd::{Mask, Real};

use super::curve::Curve;

/// The two transcendental functions in the guess.
pub(super) trait Functions<R> {
    /// T₀ = acos λ + λ√q.
    fn least_energy_time(lambda: R, root_q: R) -> R;
    /// For a `base` of at least 1.
    fn two_thirds_power(base: R) -> R;
}

/// To rounding. Lanes hide the latency, and gain almost nothing from less.
pub(super) struct Exact;

impl<R: Real> Functions<R> for Exact {
    #[inline(always)]
    fn least_energy_time(lambda: R, root_q: R) -> R {
        lambda.mul_add(root_q, root_q.atan2(lambda))
    }

    #[inline(always)]
    fn two_thirds_power(base: R) -> R {
        base.powf(2.0 / 3.0)
    }
}

/// To about four digits, which saves a tenth of a single solve.
pub(super) struct Rough;

impl Functions<f64> for Rough {
    #[inline(always)]
    fn least_energy_time(lambda: f64, root_q: f64) -> f64 {
        /// Chebyshev fit of T₀/√q, for λ from 0 to 1.
        const FIT: [f64; 6] = [
            1.570_767, 0.002_103, 0.759_252, -0.539_396, 0.273_127, -0.065_869,
        ];
        let short_way = root_q * lambda.abs().polynomial(&FIT);
        if lambda < 0.0 {
            PI - short_way
        } else {
            short_way
        }
    }

    #[inline(always)]
    fn two_thirds_power(base: f64) -> f64 {
        // The bits of a float are close to its logarithm. One Halley step on c³ = base² follows.
        let near = f64::from_bits(base.to_bits() / 3 * 2 + 1f64.to_bits() / 3);
        let (cube, square) = (near * near * near, base * base);
        near * ((cube + 2.0 * square) / (2.0 * cube + square))
    }
}

/// A guess within a few per cent, also where the curve has a corner (λ near ±1), which Izzo's
/// own guess misses.
#[inline(always)]
pub(super) fn direct<R: Real, F: Functions<R>>(curve: &Curve<R>, time: R) -> R {
    let Curve { lambda, q, .. } = *curve;
    let root_q = q.sqrt();
    let t0 = F::least_energy_time(lambda, root_q);
    let slow = time.greater(t0);
    let mut x = time;
    if !slow.all() {
        // The rational function with x(T₀) = 0, x(T₁) = 1 and the right asymptote; exact at λ = 1.
        let t1 = curve.one_less_cube() * (2.0 / 3.0);
        let asymptote = R::select(lambda.greater(0.0), q, -q + 2.0);
        let (gap, product) = (t0 - t1, time * t0 * t1);
        x = (t0 - time) * (asymptote * gap).mul_add(t1 - time, product) / (product * gap);
    }
    if slow.any() {
        // T − T₀ ≈ π((1 − x²)^-1.5 − 1) + k|x|, where k goes from 2 to 2 + 2λ|λ| past the corner.
        let m = F::two_thirds_power((time - t0) * (1.0 / PI) + 1.0) - 1.0;
        let first = slow_guess(m, m.constant(1.0)) * lambda.abs();
        let half_slope = lambda * first / (first.mul_add(first, q).sqrt() + root_q) + 1.0;
        x = R::select(slow, -slow_guess(m, half_slope), x);
    }
    x
}

/// The root u of (u² + κu(1 − u))/(1 − u²) = m, where κ = 2k/3π.
#[inline(always)]
fn slow_guess<R: Real>(m: R, half_slope: R) -> R {
    let kappa = half_slope * (4.0 / (3.0 * PI));
    let root = (m * 4.0).mul_add(m - kappa + 1.0, kappa.square()).sqrt();
    m * 2.0 / (kappa + root)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_guess_is_exact_at_least_energy_and_on_the_parabola() {
        for lambda in [-0.999, -0.5, 0.0, 0.5, 0.999_f64] {
            let curve = Curve {
                lambda,
                q: 1.0 - lambda * lambda,
                revs: 0.0,
            };
            for x in [0.0, 1.0] {
                let guess = direct::<f64, Exact>(&curve, curve.at(x).time[0]);
                assert!((guess - x).abs() < 1e-12, "{lambda} {x} {guess}");
            }
        }
    }

    #[test]
    fn the_rough_functions_are_near_the_exact_ones() {
        for step in -999..1000 {
            let lambda = f64::from(step) / 1000.0;
            let root_q = (1.0 - lambda * lambda).sqrt();
            let time = Rough::least_energy_time(lambda, root_q);
            let error = time - Exact::least_energy_time(lambda, root_q);
            assert!(error.abs() < 4e-5 * root_q, "{lambda} {error}");

            let base = 1.0 + 1.05f64.powi(step);
            let ratio = Rough::two_thirds_power(base) / Exact::two_thirds_power(base);
            assert!((ratio - 1.0).abs() < 2e-4, "{base} {ratio}");
        }
    }
}
