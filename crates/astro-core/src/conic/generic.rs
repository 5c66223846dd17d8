//! Unchecked formulas over any [`Real`]. Bad input gives NaN in its own lane.

use std::f64::consts::TAU;

use super::universal::Orbit;
use crate::State;
use crate::constants::G0;
use crate::simd::{Mask, Real, Vec3};

/// See [`propagate`](super::propagate()).
#[inline(always)]
pub fn propagate<R: Real>(mu: f64, state: State<Vec3<R>>, dt: R) -> State<Vec3<R>> {
    dt.outline(
        #[inline(always)]
        || {
            let State { r, v } = state;
            let r0 = r.norm();
            let mu_over_r0 = r0.constant(mu) / r0;
            let beta = mu_over_r0 * 2.0 - v.norm_squared();
            let root_beta = beta.abs().sqrt();

            let frequency = beta * root_beta * (1.0 / (TAU * mu));
            let revolutions = (dt * frequency).nearest_integer();
            let wraps = beta.greater(0.0) & revolutions.abs().greater(0.5);
            let mut dt = dt;
            if wraps.any() {
                let half_period = frequency.recip() * 0.5;
                // Past 1e15 revolutions the remainder is rounding alone, and may be any size.
                let rest = (dt - revolutions / frequency)
                    .min(half_period)
                    .max(-half_period);
                dt = R::select(wraps, rest, dt);
            }

            // Going back in time is going forward with the velocity reversed.
            let backwards = dt.less(0.0);
            let orbit = Orbit {
                mu,
                r0,
                sigma: r.dot(v).negate_if(backwards),
                beta,
                root_beta,
                momentum_squared: r.cross(v).norm_squared(),
            };
            let point = orbit.solve(dt.abs());
            let radius = orbit.radius(&point);
            let f = -mu_over_r0 * point.g2 + 1.0;
            let f_dot = (mu_over_r0 * point.g1 / radius).negate_if(!backwards);
            State {
                r: r.mul_add(f, v * point.g.negate_if(backwards)),
                v: r.mul_add(f_dot, v * (point.dg / radius)),
            }
        },
    )
}

/// See [`mass_fraction`](super::mass_fraction()).
#[inline(always)]
pub fn mass_fraction<R: Real>(dv: R, specific_impulse: f64) -> R {
    (dv * (-1.0 / (specific_impulse * G0))).exp()
}
