//! What an orbit transfer gives.

use periapse_astro_core::conic::Elements;

use crate::thrust::Row;

/// A transfer, flown again.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Solution {
    /// The flight, which is all that the verifier reads.
    pub rows: Vec<Row>,
    /// Its length.
    pub days: f64,
    /// What it burns, kg.
    pub propellant: f64,
    /// The engine's Δv, km/s.
    pub dv: f64,
    /// The turns that it makes about the centre.
    pub revolutions: f64,
    /// Those of its first row, and of its last.
    pub elements: [Elements; 2],
    /// The sums of the misses of each row's flight to the next, in km and km/s.
    pub defects: [f64; 2],
    /// The least osculating periapsis, km from the centre.
    pub(super) lowest: f64,
    pub(super) failures: Vec<String>,
}
