//! Between rotating, nondimensional frames and inertial ones in kilometres and seconds.

use nalgebra::{Rotation3, Vector3};
use periapse_astro_core::constants::AU;
use periapse_astro_core::{Body, State, check};

use super::Cr3bp;
use crate::Result;

/// The point of a three-body system that inertial coordinates are measured from.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Origin {
    /// The centre of mass.
    #[default]
    Barycentre,
    /// The larger primary.
    Primary,
    /// The smaller primary.
    Secondary,
}

/// The rotating frame of two primaries, with its units. It turns about the inertial z axis.
///
/// States have six components, or four in the plane.
///
/// # References
/// - Agüera (2017), eqs. 4.17-4.24.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct RotatingFrame {
    system: Cr3bp,
    length_unit: f64,
    time_unit: f64,
    phase: f64,
    origin: Origin,
}

impl RotatingFrame {
    /// [`Cr3bp::EARTH_MOON`], with the primaries at their mean distance of 384,400 km.
    pub const EARTH_MOON: Self = Self::with_units(Cr3bp::EARTH_MOON, 384_400.0, 375_190.26);

    /// [`Cr3bp::SUN_EARTH`], with the primaries 1 au apart.
    pub const SUN_EARTH: Self = Self::with_units(Cr3bp::SUN_EARTH, AU, 5_022_635.3);

    /// Primaries that are `length_unit` km apart and turn through a radian in `time_unit` seconds.
    ///
    /// # Errors
    /// If a unit is not positive and finite.
    pub fn new(system: Cr3bp, length_unit: f64, time_unit: f64) -> Result<Self> {
        check::positive("the unit of length", length_unit)?;
        check::positive("the unit of time", time_unit)?;
        Ok(Self::with_units(system, length_unit, time_unit))
    }

    const fn with_units(system: Cr3bp, length_unit: f64, time_unit: f64) -> Self {
        Self {
            system,
            length_unit,
            time_unit,
            phase: 0.0,
            origin: Origin::Barycentre,
        }
    }

    /// Two bodies on circles, `distance` km apart.
    ///
    /// # Errors
    /// If `secondary` is the heavier or has no mass, or the distance is not positive and finite.
    pub fn of(primary: Body, secondary: Body, distance: f64) -> Result<Self> {
        let (name, ratio) = (
            "the primary's mass over the secondary's",
            primary.mu / secondary.mu,
        );
        check::that(
            ratio >= 1.0,
            name,
            ratio,
            "at least 1: the heavier body comes first",
        )?;
        let mu = primary.mu + secondary.mu;
        let time_unit = (distance.powi(3) / mu).sqrt();
        Self::new(Cr3bp::new(secondary.mu / mu)?, distance, time_unit)
    }

    /// Sets the angle from the inertial x axis to the rotating one at time zero.
    #[must_use]
    pub fn phase(self, phase: f64) -> Self {
        Self { phase, ..self }
    }

    /// Sets the origin of the inertial coordinates.
    #[must_use]
    pub fn origin(self, origin: Origin) -> Self {
        Self { origin, ..self }
    }

    /// The three-body problem of these primaries.
    pub fn system(&self) -> Cr3bp {
        self.system
    }

    /// The unit of length, km.
    pub fn length_unit(&self) -> f64 {
        self.length_unit
    }

    /// The unit of time, s.
    pub fn time_unit(&self) -> f64 {
        self.time_unit
    }

    /// The time in seconds and the inertial state of `state` at the nondimensional `time`.
    ///
    /// # Errors
    /// If the time, the state or the frame's phase is not finite.
    pub fn to_inertial<const N: usize>(&self, time: f64, state: &[f64; N]) -> Result<(f64, State)> {
        const { assert!(N == 4 || N == 6, "a state has four or six components") };
        let vector = |part: &[f64]| Vector3::from_fn(|i, _| part.get(i).copied().unwrap_or(0.0));
        let r = vector(&state[..N / 2]) - self.origin_position();
        let v = vector(&state[N / 2..]) + Vector3::z().cross(&r);
        check::finite("the size of the state", r.norm() + v.norm())?;
        let (turn, speed_unit) = (self.turn(time)?, self.length_unit / self.time_unit);
        let inertial = State::new(turn * r * self.length_unit, turn * v * speed_unit);
        Ok((time * self.time_unit, inertial))
    }

    /// The reverse of [`Self::to_inertial`]. A state of four components leaves out z.
    ///
    /// # Errors
    /// As [`Self::to_inertial`].
    pub fn to_rotating<const N: usize>(
        &self,
        seconds: f64,
        state: &State,
    ) -> Result<(f64, [f64; N])> {
        const { assert!(N == 4 || N == 6, "a state has four or six components") };
        check::finite("the size of the state", state.r.norm() + state.v.norm())?;
        let time = seconds / self.time_unit;
        let back = self.turn(time)?.inverse();
        let r = back * state.r / self.length_unit;
        let v = back * state.v * (self.time_unit / self.length_unit) - Vector3::z().cross(&r);
        let parts = [r + self.origin_position(), v];
        Ok((
            time,
            std::array::from_fn(|i| parts[i / (N / 2)][i % (N / 2)]),
        ))
    }

    /// The time and state in `other`, whose [`Origin`] must be the same point of space: for
    /// instance the primary of Earth and the Moon, and the secondary of the Sun and Earth.
    ///
    /// # Errors
    /// As [`Self::to_inertial`], in either frame.
    pub fn convert<const N: usize>(
        &self,
        other: &Self,
        time: f64,
        state: &[f64; N],
    ) -> Result<(f64, [f64; N])> {
        let (seconds, inertial) = self.to_inertial(time, state)?;
        other.to_rotating(seconds, &inertial)
    }

    fn turn(&self, time: f64) -> Result<Rotation3<f64>> {
        let angle = check::finite("the time", time)? + check::finite("the phase", self.phase)?;
        Ok(Rotation3::from_axis_angle(&Vector3::z_axis(), angle))
    }

    fn origin_position(&self) -> Vector3<f64> {
        Vector3::x()
            * match self.origin {
                Origin::Barycentre => 0.0,
                Origin::Primary => -self.system.mu,
                Origin::Secondary => 1.0 - self.system.mu,
            }
    }
}
