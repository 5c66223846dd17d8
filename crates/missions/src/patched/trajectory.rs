//! A mission as flown, event by event.

use periapse_astro_core::{Epoch, Vector3, time};

use super::{Asymptote, Resonance, Verification};

/// What happens at an [`Event`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum EventKind {
    /// The departure from the first body.
    Launch,
    /// A deep-space manoeuvre.
    Manoeuvre,
    /// A gravity assist.
    Flyby,
    /// The end of the last leg, or the start of a stay.
    Arrival,
    /// The end of a stay.
    Departure,
}

impl EventKind {
    /// Whether the craft leaves a body with which it has been moving.
    pub(crate) fn sets_off(self) -> bool {
        matches!(self, Self::Launch | Self::Departure)
    }
}

/// A change of velocity. Vectors are about the plan's centre.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Event {
    /// What happens.
    pub kind: EventKind,
    /// At which body; none for a deep-space manoeuvre.
    pub body: Option<String>,
    /// When.
    pub epoch: Epoch,
    /// Where, km.
    pub r: Vector3<f64>,
    /// Velocity before, km/s.
    pub v_before: Vector3<f64>,
    /// Velocity after, km/s.
    pub v_after: Vector3<f64>,
    /// Excess speed on approach, or on leaving at a launch or a departure, km/s.
    pub v_inf: Option<f64>,
    /// What is spent, km/s. At launch, the excess speed, or the burn from a parking orbit.
    pub dv: f64,
    /// Periapsis radius of a flyby, km.
    pub periapsis: Option<f64>,
    /// The hyperbola of a launch or a departure.
    pub asymptote: Option<Asymptote>,
    /// The mass afterwards, kg, if a launcher or an engine makes it known.
    pub mass: Option<f64>,
    /// That of the leg which starts here, if it is resonant.
    pub resonance: Option<Resonance>,
}

/// A mission as flown.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Trajectory {
    /// The (first) objective, with no penalty for a breach of a sphere of influence.
    pub objective: f64,
    /// The events in order, from launch to arrival.
    pub events: Vec<Event>,
    /// What flying it again showed.
    pub verification: Verification,
}

impl Trajectory {
    /// The sum of every event's Δv, the launch excess speed included, km/s.
    pub fn total_dv(&self) -> f64 {
        self.events.iter().map(|event| event.dv).sum()
    }

    /// Days from launch to arrival.
    pub fn duration_days(&self) -> f64 {
        let day = |event: Option<&Event>| event.map_or(0.0, |event| time::mjd2000(event.epoch));
        day(self.events.last()) - day(self.events.first())
    }
}
