//! Unchecked formulas over any [`Real`]. Bad input gives NaN in its own lane.
//!
//! They work with sines and cosines of half the turn, and need no inverse trigonometry.

use crate::simd::{Mask, Real, Vec3};

const MAX_ITERATIONS: usize = 60;
/// Convergence is quadratic, so a relative step this small is the last one needed.
const LAST_STEP: f64 = 1e-8;

/// What a flyby between two given excess velocities takes.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Passage<R = f64> {
    /// Size of the impulse, km/s.
    pub dv: R,
    /// Periapsis radius, km.
    pub periapsis: R,
}

/// Sine and cosine of half the turn of an unpowered flyby. The sine is 1/e.
#[inline(always)]
pub(super) fn half_turn<R: Real>(mu: f64, v_inf_squared: R, periapsis: R) -> (R, R) {
    let e_less_one = periapsis * v_inf_squared * (1.0 / mu);
    let sin = (e_less_one + 1.0).recip();
    (sin, (e_less_one * (e_less_one + 2.0)).sqrt() * sin)
}

/// The speeds of two vectors, and the sine and cosine of half the angle between them, each times
/// twice the product of the speeds.
#[inline(always)]
fn speeds_and_half_angle<R: Real>(v_in: Vec3<R>, v_out: Vec3<R>) -> [R; 4] {
    let (p, q) = (v_in.norm(), v_out.norm());
    let (a, b) = (v_in * q, v_out * p);
    [p, q, (a - b).norm(), (a + b).norm()]
}

/// See [`unpowered`](super::unpowered()).
#[inline(always)]
pub fn unpowered<R: Real>(
    mu: f64,
    v_in: Vec3<R>,
    reference: Vec3<R>,
    periapsis: R,
    plane_angle: R,
) -> Vec3<R> {
    let speed_squared = v_in.norm_squared();
    let (sin_half, cos_half) = half_turn(mu, speed_squared, periapsis);
    let (sin_plane, cos_plane) = plane_angle.sin_cos();
    let b2 = v_in.cross(reference).unit();
    let sideways = b2.mul_add(speed_squared.sqrt() * cos_plane, v_in.cross(b2) * sin_plane);
    v_in.mul_add(
        sin_half.square() * -2.0 + 1.0,
        sideways * (sin_half * cos_half * 2.0),
    )
}

/// See [`powered`](super::powered()).
#[inline(always)]
pub fn powered<R: Real>(mu: f64, v_in: Vec3<R>, v_out: Vec3<R>) -> Passage<R> {
    // Each hyperbola has w = √((e − 1)/(e + 1)), and the turn δ needs
    // atan w_fast + atan w_slow = (π − δ)/2. As they share a periapsis,
    // w_fast = w/√(k + (1 − k)w²), where w = w_slow and k is the squared ratio of the speeds.
    let [p, q, sin, cos] = speeds_and_half_angle(v_in, v_out);
    let (slow, fast) = (p.min(q), p.max(q));
    let k = (slow / fast).square();
    let spread = -k + 1.0;
    let scale = p * q * 2.0;
    // The equation is increasing and concave in w, so Newton's method climbs to the root from the
    // better of two lower bounds: equal halves of the turn, and no turn on the fast hyperbola.
    let equal = cos / (scale + sin);
    let mut w =
        (equal * (k / (-spread * equal.square() + 1.0)).sqrt()).max((cos - sin) / (cos + sin));
    let mut done = !w.greater(0.0);
    for _ in 0..MAX_ITERATIONS {
        if done.all() {
            break;
        }
        let stretch_squared = (spread * w).mul_add(w, k);
        let stretch = stretch_squared.sqrt();
        let across = cos.mul_add(w, sin);
        let residual = w * across - (cos - sin * w) * stretch;
        let slope = k * across.square() + scale.square() * stretch_squared * stretch;
        let step = -residual * stretch_squared * across / slope;
        w = R::select(done, w, w + step);
        done = done | !step.greater(w * LAST_STEP);
    }
    // The squared escape speed at periapsis.
    let escape = (slow / w).square() * ((-w + 1.0) * (w + 1.0)).max(0.0);
    let periapsis_speeds = (fast.square() + escape).sqrt() + (slow.square() + escape).sqrt();
    Passage {
        dv: ((fast - slow) * (fast + slow) / periapsis_speeds).or_nan(done),
        periapsis: escape.recip() * (2.0 * mu),
    }
}

/// See [`turn_limited`](super::turn_limited()).
#[inline(always)]
pub fn turn_limited<R: Real>(
    mu: f64,
    v_in: Vec3<R>,
    v_out: Vec3<R>,
    min_periapsis: R,
) -> Passage<R> {
    let [p, q, sin, cos] = speeds_and_half_angle(v_in, v_out);
    let (sin_limit, cos_limit) = half_turn(mu, p.square(), min_periapsis);
    // 2pq times the sine of half the angle that remains.
    let remaining = (sin * cos_limit - cos * sin_limit).max(0.0);
    Passage {
        dv: ((p - q).square() + remaining.square() / (p * q)).sqrt(),
        periapsis: ((p * q * 2.0 - sin) * mu / (sin * p.square())).max(min_periapsis),
    }
}

/// See [`capture_dv`](super::capture_dv()).
#[inline(always)]
pub fn capture_dv<R: Real>(mu: f64, v_inf: R, periapsis: f64, eccentricity: f64) -> R {
    let circular_squared = mu / periapsis;
    (v_inf.square() + 2.0 * circular_squared).sqrt()
        - (circular_squared * (1.0 + eccentricity)).sqrt()
}
