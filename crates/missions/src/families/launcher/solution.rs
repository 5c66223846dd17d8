//! What a search gives.

use periapse_dynamics::ascent::{Launch, Programme, Sample, Vehicle};

use super::model::Orbit;

/// A vehicle, its steering and its flight, which has been flown again.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Solution {
    /// The value of the [`Goal`](super::Goal), in its unit; zero if the flight ends early.
    pub objective: f64,
    /// The stages as they are loaded. Propellant that is left unburnt counts as dry mass.
    pub vehicle: Vehicle,
    /// The steering.
    pub programme: Programme,
    /// The end of the flight, with its peaks and losses.
    pub launch: Launch,
    /// The flight, from lift-off on.
    pub samples: Vec<Sample>,
    /// The orbit that is reached, unless the flight ends early.
    pub orbit: Option<Orbit>,
    /// How well the second flight agrees, if one could be made.
    pub residuals: Option<Residuals>,
    /// Each reason why it cannot be flown as planned.
    pub failures: Vec<String>,
    pub(super) x: Vec<f64>,
}

/// What the verifier's flight shows.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Residuals {
    /// How far apart the two flights end in altitude, km.
    pub altitude: f64,
    /// How far apart they end in velocity, km/s.
    pub velocity: f64,
    /// How far the final speed and the losses are from the ideal Δv, km/s.
    pub dv_budget: f64,
    /// For a circular orbit, the largest eccentricity over one more revolution, under drag.
    pub eccentricity_flown_on: Option<f64>,
}
