//! A transfer in Izzo's scaled variables, and its velocities once x is known.

use periapse_astro_core::simd::{Real, Vec3};

use super::curve::Curve;
use crate::geometry::Geometry;

/// The most by which an arc may amplify rounding: it then closes to about 1e-6.
const MAX_AMPLIFICATION: f64 = 1e9;

pub(super) struct Scaled<R: Real> {
    pub geometry: Geometry<R>,
    pub curve: Curve<R>,
    pub time: R,
    /// The unit of angular momentum, √(μs/2).
    gamma: R,
}

impl<R: Real> Scaled<R> {
    #[inline(always)]
    pub fn new(mu: f64, geometry: Geometry<R>, tof: R, revs: R) -> Self {
        let inverse_s = geometry.semiperimeter.recip();
        let gamma = (geometry.semiperimeter * (0.5 * mu)).sqrt();
        let time = tof * gamma * inverse_s.square() * 2.0;
        Self {
            geometry,
            curve: Curve {
                lambda: geometry.scaled_cos_half * inverse_s,
                q: geometry.chord * inverse_s,
                revs,
            },
            time: time.or_nan(time.greater(0.0) & !geometry.collinear),
            gamma,
        }
    }

    /// Whether the arc at `x` can close. A huge ellipse cannot, since its period is lost in the
    /// rounding of its speed; nor can a hyperbola that all but hits the centre.
    #[inline(always)]
    pub fn closes(&self, x: R) -> R::Mask {
        let huge = self
            .time
            .greater(((-x.square() + 1.0) * MAX_AMPLIFICATION).max(10.0));
        !(huge | (self.curve.lambda * x.square()).less(-MAX_AMPLIFICATION))
    }

    /// Izzo (2015), algorithm 1.
    #[inline(always)]
    pub fn velocities(&self, x: R) -> (Vec3<R>, Vec3<R>) {
        let Curve { lambda, q, .. } = self.curve;
        let (shape, gamma, lambda_x) = (&self.geometry, self.gamma, lambda * x);
        let sum = self.curve.y(x) + lambda_x.abs();
        let forwards = lambda_x.greater(0.0);
        let (y_less, y_more) = (
            R::select(forwards, q / sum, sum),
            R::select(forwards, sum, q / sum),
        );
        // λy − x and ρ(λy + x).
        let mean = lambda * y_less - q * x;
        let inverse_chord = shape.chord.recip();
        let skew = lambda.mul_add(y_more, q * x) * shape.radius_difference * inverse_chord;
        let momentum = shape.scaled_sin_half * inverse_chord * y_more * 2.0;
        let spin = shape.normal * momentum;
        (
            shape.r1.mul_add(mean - skew, spin.cross(shape.r1)) * (gamma / shape.radius1.square()),
            shape.r2.mul_add(-mean - skew, spin.cross(shape.r2)) * (gamma / shape.radius2.square()),
        )
    }
}
