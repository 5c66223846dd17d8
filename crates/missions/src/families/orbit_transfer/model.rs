//! A plan that has been checked, as the search and the verifier both see it.

use periapse_astro_core::{Body, Matrix3};

use crate::thrust::spiral::Orbit;
use crate::thrust::world::{Drive, World};

#[derive(Clone)]
pub(crate) struct Transfer {
    pub centre: Body,
    /// Turns the ecliptic's axes into those of the centre's equator.
    pub axes: Matrix3<f64>,
    pub world: World,
    pub drive: Drive,
    pub mass: f64,
    pub start: f64,
    pub orbits: [Orbit; 2],
    /// Whether the objective is the time, and not the propellant.
    pub is_timed: bool,
    pub max_seconds: f64,
    /// The lowest periapsis that the user set.
    pub lowest: Option<f64>,
}
