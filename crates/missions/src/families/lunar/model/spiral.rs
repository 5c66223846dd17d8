//! The descent to the target orbit: one burn about each perilune, flown backwards from the end.
//!
//! Each burn is planned at an apolune from the osculating orbit, as a list of throttle vectors, and
//! then flown in the full model. So a few numbers stand for hundreds of revolutions, and the final
//! orbit is exact. Stored results hold those numbers: a change to this law changes their meaning.

use std::f64::consts::{PI, TAU};

use periapse_astro_core::conic::{mean_from_eccentric, mean_from_true};

use super::flight::{Knot, OFF, Row};
use super::system::{Craft, MOON, Target, interpolate, length, turned};
use crate::{Error, Result};

/// The number of orbits, from the start of a spiral to the target, at which its steering is given.
pub(crate) const STAGES: usize = 9;
pub(crate) const MAX_REVOLUTIONS: usize = 30_000;
/// The throttle vector is linear over each of so many pieces of a burn.
const PIECES: usize = 12;
/// A circular orbit has no perilune. This much eccentricity is lent to it, to hold the burns still.
/// It must outweigh the 0.01 that the Sun's tide forces, or a slow spiral forgets its apse.
const LENT_ECCENTRICITY: f64 = 0.03;
/// An orbit with a larger semi-major axis is no longer the Moon's.
const WIDEST_AXIS: f64 = 0.1;

/// How one burn is made: its half-width in eccentric anomaly, and its bias.
///
/// With no bias the thrust is against the velocity. A bias turns it towards the direction that it
/// has at the perilune, which removes more eccentricity for the same energy.
pub(crate) type Steering = [f64; 2];

#[derive(Clone, Debug)]
pub(crate) struct Spiral {
    /// The time and mass at the end, which is an apolune of the target.
    pub end: f64,
    pub mass: f64,
    /// The direction of the target's perilune, on fixed axes.
    pub apse: f64,
    pub revolutions: usize,
    /// The semi-major axis of the first stage. The others follow in equal ratios.
    pub first_axis: f64,
    pub stages: [Steering; STAGES],
}

/// Where a backward flight has got to: the start of a burn, and the apolune before it.
#[derive(Clone, Copy)]
pub(crate) struct Revolution {
    pub row: Row,
    pub apolune: f64,
}

impl Spiral {
    /// The end, from which [`Self::previous_revolution`] starts.
    pub fn last_revolution(&self, target: &Target) -> Revolution {
        let speed = target.speed_at(target.apoapsis);
        let row = Row {
            time: self.end,
            state: MOON.apsis(self.apse + PI - self.end, target.apoapsis, speed),
            mass: self.mass,
            throttle: OFF,
        };
        Revolution {
            row,
            apolune: self.end,
        }
    }

    /// Flies back through every burn, and shows `each` the rows.
    pub fn first_revolution(
        &self,
        craft: &Craft,
        target: &Target,
        each: &mut dyn FnMut(Row),
    ) -> Result<Revolution> {
        (0..self.revolutions).try_fold(self.last_revolution(target), |revolution, _| {
            self.previous_revolution(craft, target, revolution, each)
        })
    }

    /// Flies back through one more burn.
    pub fn previous_revolution(
        &self,
        craft: &Craft,
        target: &Target,
        revolution: Revolution,
        each: &mut dyn FnMut(Row),
    ) -> Result<Revolution> {
        let row = craft.propagate(revolution.row, [Knot::off(revolution.apolune)], each)?;
        let orbit = MOON.osculating(&row.state);
        let (axis, eccentricity) = (orbit.inverse_axis.recip(), orbit.eccentricity);
        if !(0.0..=WIDEST_AXIS).contains(&axis) {
            return Err(Error::Point(
                "flown backwards, the spiral leaves the Moon".to_owned(),
            ));
        }
        let [lent_x, lent_y] = turned([LENT_ECCENTRICITY, 0.0], self.apse - row.time);
        let apse =
            (orbit.eccentricity_vector[1] + lent_y).atan2(orbit.eccentricity_vector[0] + lent_x);
        let anomaly = (MOON.bearing(&row.state) - apse).rem_euclid(TAU);
        let motion = MOON.circular_speed(axis) / axis;
        let perilune = row.time - mean_from_true(anomaly, eccentricity)? / motion;

        let descended = (self.first_axis / axis).ln() / (self.first_axis / target.axis()).ln();
        let [half_width, bias] = interpolate(&self.stages, descended);
        let minor_axis = (1.0 - eccentricity * eccentricity).sqrt();
        let mut burn = [Knot::off(row.time); PIECES + 1];
        for (index, knot) in burn.iter_mut().enumerate() {
            let anomaly = half_width * (1.0 - 2.0 * index as f64 / PIECES as f64);
            let (sin, cos) = anomaly.sin_cos();
            let against = [sin, -minor_axis * (cos + bias)];
            let time = row
                .time
                .min(perilune + mean_from_eccentric(anomaly, eccentricity)? / motion);
            // A hair under one, so that rounding never makes the throttle more than full.
            let unit = against.map(|part| part / length(against) * (1.0 - 1e-14));
            *knot = Knot {
                time,
                throttle: turned(unit, apse + row.time - time),
            };
        }
        let (cutoff, ignition) = (Knot::off(burn[0].time), Knot::off(burn[PIECES].time));
        let knots = [cutoff].into_iter().chain(burn).chain([ignition]);
        Ok(Revolution {
            row: craft.propagate(row, knots, each)?,
            apolune: perilune - PI / motion,
        })
    }
}
