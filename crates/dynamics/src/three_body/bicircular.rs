//! The planar bicircular restricted four-body problem.

use std::f64::consts::PI;

use periapse_astro_core::check;
use periapse_astro_core::constants::DAY;
use periapse_astro_core::simd::Real;

use super::cr3bp::rotating_rates;
use super::series::Primaries;
use super::{Cr3bp, Origin, RotatingFrame};
use crate::Result;
use crate::integrate::{Attraction, Expand, Model};

/// Two primaries and a distant Sun that circles them, nondimensional: a [`Model`] of
/// `[x, y, vx, vy]` in the frame of the primaries.
///
/// # References
/// - Agüera (2017), eqs. 4.13-4.16.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Bicircular {
    primaries: Cr3bp,
    sun_mass: f64,
    sun_distance: f64,
    sun_rate: f64,
    sun_phase: f64,
}

impl Bicircular {
    /// Agüera's constants, with the Sun on the x axis at time zero.
    pub const SUN_EARTH_MOON: Self = Self {
        primaries: Cr3bp {
            mu: 1.215_066_83e-2,
        },
        sun_mass: 3.289_005_41e5,
        sun_distance: 3.888_111_43e2,
        sun_rate: -9.251_959_85e-1,
        sun_phase: 0.0,
    };

    /// The unit of length of [`Self::SUN_EARTH_MOON`], km.
    pub const LENGTH_UNIT: f64 = 384_405.0;

    /// The unit of time of [`Self::SUN_EARTH_MOON`], s.
    pub const TIME_UNIT: f64 = 4.348_113_05 * DAY;

    /// A Sun of this mass and distance, turning at `sun_rate` in the frame of `primaries`, all in
    /// their nondimensional units.
    ///
    /// # Errors
    /// If the mass is negative, the distance is not positive, or an argument is not finite.
    pub fn new(primaries: Cr3bp, sun_mass: f64, sun_distance: f64, sun_rate: f64) -> Result<Self> {
        Ok(Self {
            primaries,
            sun_mass: check::non_negative("the Sun's mass", sun_mass)?,
            sun_distance: check::positive("the Sun's distance", sun_distance)?,
            sun_rate: check::finite("the Sun's rate", sun_rate)?,
            sun_phase: 0.0,
        })
    }

    /// Sets the Sun's angle from the x axis at time zero.
    #[must_use]
    pub const fn sun_phase(mut self, angle: f64) -> Self {
        self.sun_phase = angle;
        self
    }

    /// The problem without the Sun.
    pub const fn primaries(&self) -> Cr3bp {
        self.primaries
    }

    /// The Sun's mass, over that of the primaries.
    pub const fn sun_mass(&self) -> f64 {
        self.sun_mass
    }

    /// The Sun's distance from the origin.
    pub const fn sun_distance(&self) -> f64 {
        self.sun_distance
    }

    /// The rate at which the Sun turns in this frame.
    pub const fn sun_rate(&self) -> f64 {
        self.sun_rate
    }

    /// Where the Sun is at `time`.
    #[inline(always)]
    pub fn sun<R: Real>(&self, time: R) -> [R; 2] {
        let (sin, cos) = (time * self.sun_rate + self.sun_phase).sin_cos();
        [cos * self.sun_distance, sin * self.sun_distance]
    }

    /// This model's frame, then that of the Sun and the primaries' barycentre, given this model's
    /// units in km and seconds. They share that barycentre as origin, for
    /// [`RotatingFrame::convert`].
    ///
    /// # Errors
    /// If a unit is not positive and finite, the Sun is lighter than the primaries together, or its
    /// rate is −1 or less.
    pub fn frames(&self, length_unit: f64, time_unit: f64) -> Result<[RotatingFrame; 2]> {
        let outer = RotatingFrame::new(
            Cr3bp::new(1.0 / (1.0 + self.sun_mass))?,
            length_unit * self.sun_distance,
            time_unit / (1.0 + self.sun_rate),
        )?;
        Ok([
            RotatingFrame::new(self.primaries, length_unit, time_unit)?,
            outer.origin(Origin::Secondary).phase(self.sun_phase + PI),
        ])
    }

    /// Times the Sun's position, this is the acceleration of the origin.
    #[inline(always)]
    fn indirect(&self) -> f64 {
        self.sun_mass / self.sun_distance.powi(3)
    }
}

impl Model<4> for Bicircular {
    #[inline(always)]
    fn derivative<R: Real>(&self, time: R, state: &[R; 4]) -> [R; 4] {
        let mut rates = self.primaries.derivative(time, state);
        let sun = self.sun(time);
        let offset = [sun[0] - state[0], sun[1] - state[1]];
        let square = offset[0].mul_add(offset[0], offset[1].square());
        let strength = time.constant(self.sun_mass) / (square * square.sqrt());
        for axis in 0..2 {
            rates[2 + axis] =
                rates[2 + axis] + (offset[axis] * strength - sun[axis] * self.indirect());
        }
        rates
    }

    fn check(&self, start: f64, state: &[f64; 4], end: f64) -> Result<()> {
        check::finite("the Sun's phase", self.sun_phase)?;
        self.primaries.check(start, state, end)
    }
}

impl Expand<4> for Bicircular {
    #[inline(always)]
    fn expand<R: Real>(&self, time: R, terms: &mut [[R; 4]]) {
        let mut primaries = Primaries::new(&self.primaries, &terms[0]);
        let mut attraction = Attraction::new(self.sun_mass, time);
        let mut sun = self.sun(time);
        for k in 0..terms.len() - 1 {
            let mut gravity = primaries.pull(&terms[..=k]);
            let direct = attraction.push(k, [terms[k][0] - sun[0], terms[k][1] - sun[1]]);
            for axis in 0..2 {
                gravity[axis] = gravity[axis] + (direct[axis] - sun[axis] * self.indirect());
            }
            let share = 1.0 / (k + 1) as f64;
            let [vx, vy, ax, ay] = rotating_rates(&terms[k], gravity);
            terms[k + 1] = [vx * share, vy * share, ax * share, ay * share];
            let turn = self.sun_rate * share;
            sun = [sun[1] * -turn, sun[0] * turn];
        }
    }
}
