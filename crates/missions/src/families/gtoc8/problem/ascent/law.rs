//! The locally optimal law for the apogee.

use periapse_astro_core::State;
use periapse_astro_core::conic::generic::shape;
use periapse_astro_core::simd::{Real, Vec3};
use periapse_dynamics::force::{Point, Steering};

/// Full thrust in the direction that raises the apoapsis of an ellipse fastest, in inertial axes.
///
/// With ê towards periapsis, that is along 2 (a (1 + e) + ê·r) v − (ê·v) r − (r·v) ê.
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
        let orbit = shape(self.mu, State { r, v });
        let apse = orbit.eccentricity_vector.unit();
        let along = ((orbit.eccentricity() + 1.0) / orbit.inverse_axis + apse.dot(r)) * 2.0;
        (v * along - r * apse.dot(v) - apse * r.dot(v)).unit()
    }
}
