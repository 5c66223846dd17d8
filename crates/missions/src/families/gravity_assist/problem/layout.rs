//! The decision vector of a tour.

use periapse_astro_core::Vector3;

use crate::patched::spheres::Sphere;

/// Where each group of variables starts in a decision vector.
#[derive(Clone, Debug)]
pub(crate) struct Layout {
    pub tofs: usize,
    pub fractions: usize,
    pub radii: usize,
    pub plane_angles: usize,
    /// For each leg, the variable that picks its arc, if it may have revolutions.
    pub branches: Vec<Option<usize>>,
    /// For each leg, the sphere of influence that it leaves.
    pub spheres: Vec<Sphere>,
    /// For each leg, what is added to the velocities at the ends of its arc; or nothing.
    pub offsets: Vec<[Vector3<f64>; 2]>,
}
