//! What is flown, where, and under what forces.

use periapse_astro_core::Vector3;
use periapse_dynamics::feedback::Thruster;
use periapse_dynamics::station_keeping::{EarthMoon, StationKeeping};
use periapse_dynamics::three_body::Lagrange;
use periapse_optim::Bounds;

use super::ControlLaw;
use crate::Result;

/// What is flown.
pub struct Satellite {
    pub mass: f64,
    pub thruster: Thruster,
    pub max_thrust_n: f64,
    pub has_dead_band: bool,
    pub watts_per_newton: f64,
    pub duration: f64,
    pub start_offset: Vector3<f64>,
    pub lost_beyond: f64,
}

impl Satellite {
    pub fn periods(&self) -> u64 {
        (self.duration / self.thruster.period()).round() as u64
    }
}

/// The satellite under one set of forces.
pub struct Environment {
    pub has_sun: bool,
    pub keeping: StationKeeping,
}

impl Environment {
    pub fn new(satellite: &Satellite, system: EarthMoon, has_sun: bool) -> Result<Self> {
        let system = if has_sun { system.sun()? } else { system };
        let keeping = StationKeeping::new(
            system,
            satellite.mass,
            satellite.thruster,
            satellite.duration,
        )?
        .start_offset(satellite.start_offset)?
        .lost_beyond(satellite.lost_beyond)?;
        Ok(Self { has_sun, keeping })
    }

    pub fn name(&self) -> &'static str {
        if self.has_sun {
            "with the Sun's tide"
        } else {
            "without the Sun's tide"
        }
    }
}

/// A plan that has been checked.
pub struct Study {
    pub satellite: Satellite,
    /// The gains are tuned in the first, and the table shows each.
    pub environments: Vec<Environment>,
    /// Whether the Moon's orbit does, in every environment.
    pub precesses: bool,
    pub points: Vec<Lagrange>,
    pub tuning_points: Vec<Lagrange>,
    /// The point of a front that goes in the table is the cheapest with no larger an error.
    pub pick_within_m: f64,
    pub controllers: Vec<ControlLaw>,
    pub bounds: Bounds,
}
