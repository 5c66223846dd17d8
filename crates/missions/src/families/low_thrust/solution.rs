//! What a run gives.

use periapse_lambert::Segment;

use super::model::ThrustLeg;
use crate::patched::Trajectory;

/// The improved flight, under continuous thrust.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Solution {
    /// Which of the plan's routes it takes, from zero.
    pub route: usize,
    /// Its events and path. The objective is the engine's Δv, km/s, and the Δv of each event after
    /// the launch is that of the leg before it.
    pub trajectory: Trajectory,
    /// The final mass and the propellant, kg.
    pub launch_mass: f64,
    pub(super) legs: Vec<ThrustLeg>,
}

impl Solution {
    /// The engine's settings, one after another from launch to arrival. Throttles are in the axes
    /// of the trajectory.
    pub fn segments(&self) -> impl Iterator<Item = &Segment> {
        self.legs.iter().flat_map(|leg| &leg.segments)
    }
}
