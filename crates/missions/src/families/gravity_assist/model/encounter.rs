//! A passage through a sphere of influence, under the full forces.

use periapse_astro_core::{Body, Vector3};
use periapse_dynamics::Craft;

/// The passage of one body. States are about the planet; a small body has no sphere, so its three
/// are one, about the Sun.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Encounter {
    /// The planet, or none for a small body.
    pub planet: Option<Body>,
    /// On entering the sphere, after `entry_burn`.
    pub entry: Craft,
    /// At periapsis.
    pub closest: Craft,
    /// On leaving the sphere, before `exit_burn`.
    pub exit: Craft,
    /// What the iteration left over, km/s: under 0.1 mm/s.
    pub entry_burn: Vector3<f64>,
    /// The flyby's burn, km/s.
    pub exit_burn: Vector3<f64>,
    /// The outgoing excess velocity of the hyperbola at periapsis.
    pub(crate) leaves_with: Vector3<f64>,
}
