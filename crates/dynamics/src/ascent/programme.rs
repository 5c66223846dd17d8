//! Where a launcher points, and when.

use std::f64::consts::FRAC_PI_2;

use nalgebra::Vector2;
use periapse_astro_core::check;

use super::Vehicle;
use crate::Result;

/// A vertical rise, a pitch-over, a gravity turn, then a coast and a linear-tangent last stage.
///
/// Angles are radians above the local horizon. Times under thrust are seconds of full thrust, so
/// throttling stretches them.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Programme {
    /// The length of the vertical rise.
    pub rise: f64,
    /// The length of the pitch-over, in which the angle falls at a steady rate. One of no length
    /// turns nothing.
    pub pitch_over: f64,
    /// The angle at its end.
    pub pitch_angle: f64,
    /// The wait before the last stage is lit, unless that is at lift-off.
    pub coast: f64,
    /// The last stage's first and last angle, between which the tangent changes at a steady rate.
    pub linear_tangent: Option<[f64; 2]>,
    /// The altitude up to which the vehicle coasts after burnout, km.
    pub climb_to: Option<f64>,
}

impl Programme {
    /// Straight up until burnout.
    pub const VERTICAL: Self = Self::gravity_turn(f64::INFINITY, 0.0, FRAC_PI_2);

    /// Rises, pitches over to `pitch_angle`, then thrusts along the velocity until burnout.
    pub const fn gravity_turn(rise: f64, pitch_over: f64, pitch_angle: f64) -> Self {
        Self {
            rise,
            pitch_over,
            pitch_angle,
            coast: 0.0,
            linear_tangent: None,
            climb_to: None,
        }
    }

    /// Waits this long before lighting the last stage.
    #[must_use]
    pub const fn coast(mut self, seconds: f64) -> Self {
        self.coast = seconds;
        self
    }

    /// Steers the last stage from the angle `first` to `last`, once the pitch-over has ended.
    #[must_use]
    pub const fn linear_tangent(mut self, first: f64, last: f64) -> Self {
        self.linear_tangent = Some([first, last]);
        self
    }

    /// Coasts on after burnout to this altitude, or to the apoapsis if that is lower.
    #[must_use]
    pub const fn climb_to(mut self, altitude: f64) -> Self {
        self.climb_to = Some(altitude);
        self
    }

    /// Refuses times and angles that cannot be flown.
    ///
    /// # Errors
    /// If a duration is negative, the pitch angle is outside 0° to 90°, an angle of the last stage
    /// is not strictly within ±90°, or the altitude to climb to is not positive.
    pub fn check(&self) -> Result<()> {
        let rise = self.rise;
        check::that(rise >= 0.0, "the vertical rise", rise, "zero or positive")?;
        check::non_negative("the length of the pitch-over", self.pitch_over)?;
        check::non_negative("the coast", self.coast)?;
        let degrees = self.pitch_angle.to_degrees();
        let is_upwards = (0.0..=90.0).contains(&degrees);
        check::that(
            is_upwards,
            "the pitch angle in degrees",
            degrees,
            "from 0 to 90",
        )?;
        for angle in self.linear_tangent.into_iter().flatten() {
            let name = "an angle of the last stage in degrees";
            let has_tangent = angle.abs() < FRAC_PI_2;
            check::that(has_tangent, name, angle.to_degrees(), "between -90 and 90")?;
        }
        if let Some(altitude) = self.climb_to {
            check::positive("the altitude to climb to", altitude)?;
        }
        Ok(())
    }

    /// The law from `clock` on, and when it ends. `first_tangent` overrides the programme's.
    pub(super) fn law_at(
        &self,
        vehicle: &Vehicle,
        clock: f64,
        first_tangent: Option<f64>,
    ) -> (Law, f64) {
        let turn_begins = self.rise + self.pitch_over;
        if clock < self.rise {
            return (Law::Vertical, self.rise);
        }
        if clock < turn_begins {
            let rate = (self.pitch_angle - FRAC_PI_2) / self.pitch_over;
            let angle = FRAC_PI_2 + rate * (clock - self.rise);
            return (Law::PitchOver { angle, rate }, turn_begins);
        }
        let begins = vehicle.last_ignition().max(turn_begins);
        match self.linear_tangent.filter(|_| clock >= begins) {
            None => (Law::AlongVelocity, f64::INFINITY),
            Some([first, last]) => {
                let (origin, tangent) = first_tangent.map_or((begins, first.tan()), |t| (clock, t));
                let rate = (last.tan() - tangent) / (vehicle.burn_time() - origin);
                let tangent = tangent + rate * (clock - origin);
                (Law::LinearTangent { tangent, rate }, f64::INFINITY)
            }
        }
    }
}

/// The angle over one phase, from its value at the start.
#[derive(Clone, Copy, Debug)]
pub(super) enum Law {
    Vertical,
    PitchOver { angle: f64, rate: f64 },
    AlongVelocity,
    LinearTangent { tangent: f64, rate: f64 },
}

impl Law {
    /// The direction (ahead, up) that it sets `elapsed` into its phase, and how fast that turns.
    pub fn direction(self, elapsed: f64) -> Option<(Vector2<f64>, f64)> {
        match self {
            Self::Vertical => Some((Vector2::y(), 0.0)),
            Self::PitchOver { angle, rate } => {
                let (sin, cos) = (angle + rate * elapsed).sin_cos();
                Some((Vector2::new(cos, sin), rate))
            }
            Self::AlongVelocity => None,
            Self::LinearTangent { tangent, rate } => {
                let direction = Vector2::new(1.0, tangent + rate * elapsed).normalize();
                Some((direction, rate * direction.x * direction.x))
            }
        }
    }
}
