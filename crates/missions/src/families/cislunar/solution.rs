//! What a flight to the Moon gives.

use periapse_astro_core::conic::Elements;

use crate::thrust::Row;

/// A flight, flown again.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Solution {
    /// The flight from just after the launcher's impulse, which is all that the verifier reads.
    pub rows: Vec<Row>,
    /// The mass on arrival, kg.
    pub final_mass: f64,
    /// The craft's own Δv, km/s.
    pub dv: f64,
    /// The launcher's impulse, km/s.
    pub launcher_impulse: f64,
    /// The length of the flight.
    pub days: f64,
    /// The osculating orbit on arrival, about the Moon and its equator.
    pub arrival: Elements,
    /// The sums of the misses of each row's flight to the next, in km and km/s.
    pub defects: [f64; 2],
    /// The least altitude over the Earth, and over the Moon.
    pub(super) lowest: [f64; 2],
    pub(super) failures: Vec<String>,
}
