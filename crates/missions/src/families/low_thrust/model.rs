//! A route and one flight along it, as the search and the verifier both see them.

use periapse_astro_core::{State, Vector3};
use periapse_dynamics::Craft;
use periapse_lambert::{Segment, SimsFlanagan};

use crate::{Result, patched};

/// One route of a plan that has been checked.
pub(crate) struct Route {
    /// The window, the flybys and the flight times. The last leg's body is only a name.
    pub itinerary: patched::Plan,
    pub engine: SimsFlanagan,
    pub max_launch_v_inf: f64,
    pub final_mass: f64,
    /// That of the largest tanks that are tried.
    pub max_dv: f64,
    /// From the Sun, where the flight ends.
    pub distance: f64,
}

/// How a segment's thrust is modelled.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Thrusting {
    /// As Sims-Flanagan impulses.
    Impulsive,
    Continuous,
}

pub(crate) struct Flight {
    pub launch_mass: f64,
    pub legs: Vec<ThrustLeg>,
}

#[derive(Clone, Debug)]
pub(crate) struct ThrustLeg {
    /// When it begins.
    pub time: f64,
    pub days: f64,
    /// At its first body; none at launch.
    pub flyby: Option<Approach>,
    /// The excess velocity with which it leaves that body.
    pub v_out: Vector3<f64>,
    pub segments: Vec<Segment>,
}

/// The way in to a flyby.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Approach {
    /// The excess velocity.
    pub v_in: Vector3<f64>,
    pub periapsis: f64,
}

impl Route {
    /// The engine's Δv, by the rocket equation.
    pub fn dv(&self, flight: &Flight) -> f64 {
        -self.engine.exhaust_speed()
            * (1.0 - self.propellant(&flight.legs) / flight.launch_mass).ln()
    }

    pub fn propellant(&self, legs: &[ThrustLeg]) -> f64 {
        legs.iter()
            .map(|leg| self.engine.propellant(&leg.segments))
            .sum()
    }

    /// The craft at the start of `leg`, which is number `index`.
    pub fn departure(&self, index: usize, leg: &ThrustLeg, mass: f64) -> Result<Craft> {
        let State { r, v } = self.itinerary.body(index).ephemeris.state_at(leg.time)?;
        Ok(Craft::new(leg.time, State::new(r, v + leg.v_out), mass))
    }
}
