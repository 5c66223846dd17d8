//! The size and shape of an orbit, and the orbits that a flyby can give.

use periapse_astro_core::conic::generic::{self, Shape};
use periapse_astro_core::{State, flyby};
use periapse_dynamics::Craft;

use crate::gtoc8::model::flight::resonant_velocity;
use crate::gtoc8::model::rules::{
    MAX_RANGE, MIN_FLYBY_ALTITUDE, MOON_MU, MOON_RADIUS, MU, moon_state,
};
use crate::gtoc8::model::score::angle_between;

/// Searches keep their orbits after the Moon between these ranges. Below the first, a few impulses
/// no longer stand for days of thrust; above the second there is no room to steer.
pub(crate) const USEFUL_RANGE: [f64; 2] = [50_000.0, MAX_RANGE - 10_000.0];

/// The size and shape of the orbit about the Earth.
pub(crate) fn shape(state: &State) -> Shape {
    generic::shape(MU, (*state).into())
}

/// A flyby as [`Step::Resonance`](crate::gtoc8::model::design::Step::Resonance) flies it.
pub(crate) struct Flyby {
    pub craft: Craft,
    /// Each is at most zero if the period is within reach, the turn is not too sharp, and the
    /// perigee and apogee are within [`USEFUL_RANGE`].
    pub excesses: [f64; Self::LIMITS],
}

impl Flyby {
    pub const LIMITS: usize = 4;
    /// The lowest flyby that is planned, a little above the limit.
    const PERIAPSIS: f64 = MOON_RADIUS + MIN_FLYBY_ALTITUDE + 0.1;

    pub fn new(arrival: &Craft, period: f64, angle: f64) -> Self {
        let moon = moon_state(arrival.time);
        let (v, cosine) = resonant_velocity(&arrival.state, &moon, period, angle);
        let (v_in, state) = (arrival.state.v - moon.v, State::new(arrival.state.r, v));
        let sharpest = flyby::turn_angle(MOON_MU, v_in.norm(), Self::PERIAPSIS).unwrap_or(0.0);
        let orbit = shape(&state);
        Self {
            craft: Craft::new(arrival.time, state, arrival.mass),
            excesses: [
                cosine.abs() - (1.0 - 1e-6),
                angle_between(&v_in, &(v - moon.v)) - sharpest,
                1.0 - orbit.periapsis() / USEFUL_RANGE[0],
                1.0 - USEFUL_RANGE[1] / orbit.apoapsis(),
            ],
        }
    }

    pub fn is_possible(&self) -> bool {
        self.excesses.iter().all(|&excess| excess <= 0.0)
    }
}
