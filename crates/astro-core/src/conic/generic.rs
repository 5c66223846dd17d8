//! Unchecked formulas over any [`Real`]. Bad input gives NaN in its own lane.

use std::f64::consts::TAU;
use std::ops::{Add, Div, Mul, Neg, Sub};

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

/// The size and shape of a conic, without the angles of its [`Elements`](super::Elements).
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Shape<R = f64> {
    /// 1/a = 2/r − v²/μ, in 1/km: zero on a parabola, and negative on a hyperbola.
    pub inverse_axis: R,
    /// p = h²/μ, km.
    pub semi_latus_rectum: R,
    /// v × h / μ − r/|r|, which points to periapsis.
    pub eccentricity_vector: Vec3<R>,
}

/// The shape of the conic through `state`, about a centre of gravitational parameter `mu`.
#[inline(always)]
pub fn shape<R: Real>(mu: f64, State { r, v }: State<Vec3<R>>) -> Shape<R> {
    let (momentum, nearness) = (r.cross(v), r.norm().recip());
    Shape {
        inverse_axis: nearness * 2.0 - v.norm_squared() / mu,
        semi_latus_rectum: momentum.norm_squared() / mu,
        eccentricity_vector: v.cross(momentum) * nearness.constant(1.0 / mu) - r * nearness,
    }
}

impl<R: Real> Shape<R> {
    /// The eccentricity.
    #[inline(always)]
    pub fn eccentricity(&self) -> R {
        self.eccentricity_vector.norm()
    }

    /// The least distance from the centre, km.
    #[inline(always)]
    pub fn periapsis(&self) -> R {
        self.semi_latus_rectum / (self.eccentricity() + 1.0)
    }

    /// The greatest distance from the centre, km: infinite if the orbit is open.
    #[inline(always)]
    pub fn apoapsis(&self) -> R {
        let closed = (self.eccentricity() + 1.0) / self.inverse_axis;
        R::select(
            self.inverse_axis.greater(0.0),
            closed,
            closed.constant(f64::INFINITY),
        )
    }
}

/// Gauss's equations in the prograde [`Equinoctial`](super::Equinoctial) elements.
///
/// Given `[f, g, h, k]` and the sine and cosine of the true longitude L, the rows are the rates of
/// ln p, f, g, h, k and L, and the columns are for a unit acceleration along each of the
/// [RSW axes](crate::frame::rsw). Multiply them by √(p/μ). With no thrust L moves too, at
/// √(μ/p³) (1 + f cos L + g sin L)². Any numbers serve, so other crates' dual numbers do.
///
/// # References
/// - Walker, Ireland and Owens (1985), eq. 9, with their errata.
#[inline(always)]
pub fn gauss<T>([f, g, h, k]: [T; 4], (sin, cos): (T, T)) -> [[T; 3]; 6]
where
    T: Copy + Neg<Output = T> + Add<f64, Output = T> + Mul<f64, Output = T>,
    T: Add<Output = T> + Sub<Output = T> + Mul<Output = T> + Div<Output = T>,
{
    let (w, zero) = (f * cos + g * sin + 1.0, f * 0.0);
    let (tilt, twist) = ((h * sin - k * cos) / w, (h * h + k * k + 1.0) * 0.5 / w);
    [
        [zero, (zero + 2.0) / w, zero],
        [sin, cos + (cos + f) / w, -g * tilt],
        [-cos, sin + (sin + g) / w, f * tilt],
        [zero, zero, twist * cos],
        [zero, zero, twist * sin],
        [zero, zero, tilt],
    ]
}
