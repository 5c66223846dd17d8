//! The locally optimal law for the apogee.

use periapse_astro_core::simd::{Real, Vec3};
use periapse_dynamics::force::{Point, Steering};

/// Full thrust in the direction that raises the apoapsis of an ellipse fastest, in inertial axes.
///
/// # References
/// - Peloni et al. (2016), eqs. 2-6, here as the gradient of a(1 + e) in the velocity.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct ApogeeLaw {
    mu: f64,
}

impl ApogeeLaw {
    /// The law about a centre of gravitational parameter `mu`.
    pub fn new(mu: f64) -> Self {
        Self { mu }
    }
}

impl Steering for ApogeeLaw {
    #[inline(always)]
    fn throttle<R: Real>(&self, at: &Point<R>) -> Vec3<R> {
        let (r, v) = (at.r, at.v);
        let axis = (r.norm().recip() * 2.0 - v.norm_squared() / self.mu).recip();
        let eccentricity = v.cross(r.cross(v)) * axis.constant(1.0 / self.mu) - r.unit();
        let apse = eccentricity.unit();
        let along = (axis * (eccentricity.norm() + 1.0) + apse.dot(r)) * 2.0;
        (v * along - r * apse.dot(v) - apse * r.dot(v)).unit()
    }
}
