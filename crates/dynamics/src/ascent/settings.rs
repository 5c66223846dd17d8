//! The planet, and the rules of flight that hold for every phase.

use periapse_astro_core::check;

use crate::Result;
use crate::force::Atmosphere;

/// What the angles of a [`Programme`](super::Programme) are the angles of.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Turning {
    /// Of the thrust. The path follows from the forces.
    #[default]
    Steered,
    /// Of the velocity, as in Alonso Zotes's equations 4, 5 and 11, for comparison only. Turns
    /// cost nothing, and the centrifugal force adds speed, even in a coast: see
    /// [`Losses::unpaid`](super::Losses::unpaid). The last stage starts from the angle that it has,
    /// and not from the programme's.
    Dictated,
}

/// A planet to launch from, and the way to fly.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Ascent<A> {
    pub(super) mu: f64,
    pub(super) radius: f64,
    pub(super) atmosphere: A,
    pub(super) turning: Turning,
    pub(super) max_acceleration: f64,
}

impl<A: Atmosphere> Ascent<A> {
    /// From the surface of a planet of this gravitational parameter and radius.
    ///
    /// # Errors
    /// If either is not positive and finite.
    pub fn new(mu: f64, radius: f64, atmosphere: A) -> Result<Self> {
        Ok(Self {
            mu: check::positive("mu", mu)?,
            radius: check::positive("the planet's radius", radius)?,
            atmosphere,
            turning: Turning::default(),
            max_acceleration: f64::INFINITY,
        })
    }

    /// Sets what the programme's angles mean.
    #[must_use]
    pub fn turning(self, turning: Turning) -> Self {
        Self { turning, ..self }
    }

    /// Throttles all engines alike, so that the thrust never gives more than this, km/s².
    #[must_use]
    pub fn max_acceleration(mut self, limit: f64) -> Self {
        self.max_acceleration = limit;
        self
    }
}
