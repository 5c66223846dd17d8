//! A passage through a sphere of influence, under the full forces.

use periapse_astro_core::{Body, Vector3};
use periapse_dynamics::Craft;

/// The passage of one body. States are about the planet; a small body has no sphere, so its three
/// are one, about the Sun.
pub(crate) struct Encounter {
    pub planet: Option<Body>,
    /// After `entry_burn`.
    pub entry: Craft,
    pub closest: Craft,
    /// Before `exit_burn`.
    pub exit: Craft,
    pub entry_burn: Vector3<f64>,
    pub exit_burn: Vector3<f64>,
    /// The outgoing excess velocity of the hyperbola at periapsis.
    pub leaves_with: Vector3<f64>,
}
