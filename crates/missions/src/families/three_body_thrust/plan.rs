//! What a transfer may do, and the rules that it must keep.

use periapse_astro_core::Body;
use periapse_astro_core::constants::DAY;
use periapse_dynamics::three_body::{Origin, RotatingFrame};

use super::model::Transfer;
use crate::input::Fault;
use crate::thrust::world::{Drive, World};

/// The longest flight, in radians of the primaries.
const MAX_TIME: f64 = 200.0;

/// A transfer on an engine of constant thrust, which keeps the most mass. It needs a [craft](Self::craft).
#[derive(Clone, Debug, PartialEq)]
pub struct Plan {
    frame: RotatingFrame,
    states: [[f64; 6]; 2],
    days: f64,
    /// The mass, the thrust and the specific impulse.
    craft: [f64; 3],
    radii: [f64; 2],
    is_timed: bool,
}

impl Plan {
    /// Between two nondimensional states of `frame`, in so many days.
    pub fn new(frame: RotatingFrame, from: [f64; 6], to: [f64; 6], days: f64) -> Self {
        Self {
            frame: frame.phase(0.0).origin(Origin::Primary),
            states: [from, to],
            days,
            craft: [0.0; 3],
            radii: [Body::EARTH.radius, Body::MOON.radius],
            is_timed: false,
        }
    }

    /// Sets the first mass, and the engine.
    #[must_use]
    pub fn craft(mut self, mass_kg: f64, thrust_n: f64, specific_impulse_s: f64) -> Self {
        self.craft = [mass_kg, thrust_n, specific_impulse_s];
        self
    }

    /// Sets the radii of the larger and of the smaller primary, km. Default: the Earth's and the Moon's.
    #[must_use]
    pub fn radii(mut self, radii: [f64; 2]) -> Self {
        self.radii = radii;
        self
    }

    /// Seeks the least time, up to the plan's days.
    #[must_use]
    pub fn least_time(mut self) -> Self {
        self.is_timed = true;
        self
    }

    pub(super) fn checked(&self) -> Result<Transfer, Fault> {
        for (name, value) in ["mass_kg", "thrust_n", "specific_impulse_s"]
            .into_iter()
            .zip(self.craft)
        {
            Fault::positive("craft", name, Some(value))?;
        }
        for radius in self.radii {
            Fault::positive("system", "radii_km", Some(radius))?;
        }
        let (seconds, most) = (self.days * DAY, MAX_TIME * self.frame.time_unit());
        Fault::unless(
            seconds > 0.0 && seconds <= most,
            "days",
            format!("`days` must be above 0 and at most {:.1}", most / DAY),
        )?;
        let world = World::three_body(&self.frame, self.radii);
        for (key, state) in ["from_state", "to_state"].into_iter().zip(&self.states) {
            let r = Fault::at(key, self.frame.to_inertial(0.0, state))?.1.r;
            let is_clear =
                r.norm() > self.radii[0] && (r - world.moon_at(0.0).r).norm() > self.radii[1];
            Fault::unless(is_clear, key, format!("`{key}` is inside a primary"))?;
        }
        let [mass, thrust, impulse] = self.craft;
        Ok(Transfer {
            frame: self.frame,
            world,
            drive: Drive::new(thrust, impulse),
            mass,
            states: self.states,
            seconds,
            is_timed: self.is_timed,
        })
    }
}
