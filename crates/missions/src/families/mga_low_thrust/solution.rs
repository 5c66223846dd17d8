//! What a low-thrust tour gives.

use crate::patched::Trajectory;
use crate::thrust::Row;

/// A flight with thrust, flown again.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Solution {
    /// The mass delivered, kg.
    pub final_mass: f64,
    /// The flight, which is all that the verifier reads.
    pub rows: Vec<Row>,
    /// Its events, each with its mass. Their Δv are those of impulses alone.
    pub trajectory: Trajectory,
    /// The engine's Δv, km/s.
    pub thrust_dv: f64,
    /// The sums of the misses of each row's flight to the next, in km and km/s.
    pub defects: [f64; 2],
    /// Its place among the routes of the plan.
    pub(crate) route: usize,
}
