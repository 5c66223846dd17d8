//! The state transition matrix of two-body motion, with this crate's error.

use nalgebra::Matrix6;
use periapse_astro_core::State;
use periapse_astro_core::internal::kepler;

use crate::Result;

/// The state after `dt` seconds on any conic, and its derivative with respect to `start`. Rows and
/// columns go x, y, z, vx, vy, vz.
///
/// # Errors
/// As [`propagate`](periapse_astro_core::conic::propagate), or if the matrix is not finite.
///
/// # References
/// - Shepperd (1985), "Universal Keplerian state transition matrix"; Woods (2018), eqs. 5.45-5.57.
pub fn kepler_transition(mu: f64, start: &State, dt: f64) -> Result<(State, Matrix6<f64>)> {
    Ok(kepler::kepler_transition(mu, start, dt)?)
}
