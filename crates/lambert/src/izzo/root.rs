//! The x at which a curve has a given time, by bracketed iterations.

use std::f64::consts::PI;

use periapse_astro_core::simd::{Mask, Real};

use super::curve::{Curve, Sample};
use super::guess::{self, Functions};

const MAX_ITERATIONS: usize = 100;
/// Householder's method is of fourth order, so a step of this share of the distance to the nearest
/// singularity is the last one needed.
const LAST_STEP: f64 = 2e-4;
const NOISE: f64 = 4.0 * f64::EPSILON;

/// The root on the branch chosen by the curve's `revs` and by `long_period`; NaN if there is none.
#[inline(always)]
pub(super) fn find<R: Real, F: Functions<R>>(curve: &Curve<R>, time: R, long_period: R::Mask) -> R {
    let multiple = curve.revs.greater(0.5);
    let rising = long_period & multiple;
    let mut x = guess::direct::<R, F>(curve, time);
    let mut low = time.constant(-1.0);
    let mut high = time.constant(f64::INFINITY);
    if multiple.any() {
        let (x_min, time_min) = minimum(curve, multiple);
        // T grows as (1 − x²)^-1.5 on both sides.
        let excess = ((time / time_min).powf(2.0 / 3.0) - 1.0).max(0.0);
        let end = time.constant(1.0).negate_if(!rising);
        let guess = (excess / (excess + 1.0)).sqrt().mul_add(end - x_min, x_min);
        x = R::select(multiple, guess.or_nan(reaches(time, time_min)), x);
        low = R::select(rising, x_min, low);
        high = R::select(multiple, R::select(rising, end, x_min), high);
    }

    let mut done = !x.greater(-1.0);
    for _ in 0..MAX_ITERATIONS {
        if done.all() {
            break;
        }
        let Sample {
            time: [t, t1, t2, t3],
            y,
        } = curve.at(x);
        let late = t - time;
        let (slope_squared, bend) = (t1.square(), late * t2);
        let step = late * (bend * 0.5 - slope_squared)
            / t1.mul_add(slope_squared - bend, t3 * late.square() * (1.0 / 6.0));

        // Singularities lie at x = -1, at y = 0 and, with revolutions, at x = 1 and T′ = 0.
        let reach = step.abs() * (1.0 / LAST_STEP);
        let small = reach.at_most(R::select(multiple, -x.abs(), x) + 1.0)
            & (reach * curve.lambda.abs()).at_most(y)
            & (reach * t2.abs()).at_most(t1.abs())
            & late.abs().at_most(time * 0.01);
        let settled = late.abs().at_most(time * NOISE) | (high - low).at_most(x.abs() * NOISE);

        let root_is_above = late.negate_if(rising).greater(0.0);
        low = R::select(root_is_above, x, low);
        high = R::select(root_is_above, high, x);
        let next = x + step;
        let inside = next.greater(low) & next.less(high);
        let middle = (low + high.min(low.abs() * 3.0 + 2.0)) * 0.5;
        let next = R::select(inside | small, next, middle);
        x = R::select(done | (settled & !small), x, next);
        done = done | small | settled;
    }
    x.or_nan(done & x.greater(-1.0))
}

/// Whether `time` is enough for a curve whose least time is `time_min`.
#[inline(always)]
pub(super) fn reaches<R: Real>(time: R, time_min: R) -> R::Mask {
    time.at_least(time_min * (1.0 - NOISE))
}

/// x and T at the bottom of a curve with revolutions, in the lanes of `wanted`.
#[inline(always)]
pub(super) fn minimum<R: Real>(curve: &Curve<R>, wanted: R::Mask) -> (R, R) {
    let Curve { lambda, q, revs } = *curve;
    // T′ = 0 is 3Tx = 2(1 − λ³x/y), whose right side is about q/x² when λ is near 1.
    let triple_time = (revs + (-lambda + 1.0) * 0.5) * (3.0 * PI);
    let corner = (q / triple_time).powf(1.0 / 3.0);
    let plain = (-lambda.min(0.0) * lambda.square() + 1.0) * 2.0 / triple_time;
    let mut x = R::select(lambda.greater(0.0), plain.min(corner), plain);
    let (mut low, mut high) = (x.constant(0.0), x.constant(1.0));
    let mut done = !(wanted & x.greater(0.0));
    let mut iterations = 0;
    loop {
        let [t, t1, t2, t3] = curve.at(x).time;
        if done.all() || iterations == MAX_ITERATIONS {
            return (x, t);
        }
        iterations += 1;
        let step = t1 * t2 / (t1 * t3 * 0.5 - t2.square());
        let small = step.abs().at_most(x * 1e-5) & t2.greater(0.0);
        low = R::select(t1.less(0.0), x, low);
        high = R::select(t1.less(0.0), high, x);
        let next = x + step;
        let inside = next.greater(low) & next.less(high);
        x = R::select(done, x, R::select(inside | small, next, (low + high) * 0.5));
        done = done | small;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn derivatives_match_finite_differences() {
        for (x, revs) in [
            (-0.6, 0.0),
            (0.3, 2.0),
            (0.995, 0.0),
            (1.004, 0.0),
            (3.0, 0.0),
        ] {
            let curve = Curve {
                lambda: -0.6,
                q: 0.64,
                revs,
            };
            let at = |dx: f64| curve.at(x + dx).time;
            for order in 0..3 {
                let difference = (at(1e-5)[order] - at(-1e-5)[order]) / 2e-5;
                assert!(
                    (difference / at(0.0)[order + 1] - 1.0).abs() < 1e-6,
                    "{x} {order}"
                );
            }
        }
    }
}
