//! What the searches other than that of one tour give.

use super::model::Encounter;
use crate::patched::{Plan, Trajectory};

/// The route that a search of [`Sequences`](super::Sequences) chose.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Route {
    /// Its legs.
    pub plan: Plan,
    /// Its flight.
    pub trajectory: Trajectory,
}

/// The flight of a [`PerturbedTour`](super::PerturbedTour).
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct PerturbedTrajectory {
    /// Its events, with the excess velocities of each periapsis, and the path under the full forces.
    pub trajectory: Trajectory,
    /// The passage of each body, from launch to arrival.
    pub encounters: Vec<Encounter>,
    /// The objective in patched conics, on the same dates.
    pub conic_objective: f64,
    /// For each leg, how far its conic ends from itself if it is flown under the full forces, km.
    pub conic_misses: Vec<f64>,
}
