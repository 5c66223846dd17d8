//! What a transfer in the three-body problem gives.

use crate::thrust::Row;

/// A transfer, flown again.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Solution {
    /// The flight, about the larger primary, in the inertial axes that are the rotating ones at its start. That is
    /// at time zero.
    pub rows: Vec<Row>,
    /// kg.
    pub final_mass: f64,
    /// The engine's Δv, km/s.
    pub dv: f64,
    /// The length of the flight.
    pub days: f64,
    /// The sums of the misses of each row's flight to the next, in km and km/s.
    pub defects: [f64; 2],
    pub(super) failures: Vec<String>,
}
