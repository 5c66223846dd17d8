//! A plan that has been checked, as the search and the verifier both see it.

use periapse_dynamics::three_body::RotatingFrame;

use crate::thrust::world::{Drive, World};

/// It starts at time zero, when the frame's axes are those of the world.
#[derive(Clone)]
pub(crate) struct Transfer {
    /// Its inertial states are about the larger primary.
    pub frame: RotatingFrame,
    pub world: World,
    pub drive: Drive,
    pub mass: f64,
    pub states: [[f64; 6]; 2],
    /// Its length, or else the most.
    pub seconds: f64,
    /// Whether the objective is the time, and not the mass.
    pub is_timed: bool,
}
