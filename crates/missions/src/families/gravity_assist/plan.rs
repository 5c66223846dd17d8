//! What a tour may do. Low-thrust tours have the same itinerary, so it lives below both.

use std::ops::RangeInclusive;

use periapse_astro_core::Body;
use periapse_astro_core::time::Span;

pub use crate::bodies::Waypoint;
pub use crate::error::Part;
pub use crate::patched::{
    Arrival, Costs, Craft, FlybyModel, FlybyRules, Launch, Launcher, Leg, Limits, Model, Plan,
    Resonance, Stay,
};

impl Plan {
    /// Sets the body that the arcs are about. Each ephemeris must be about it too, as from
    /// [`Bodies::waypoint_about`](crate::Bodies::waypoint_about). If the plan is from that body, it
    /// starts in a parking orbit.
    #[must_use]
    pub fn centre(self, centre: Body) -> Self {
        Self {
            centre_mu: centre.mu,
            centre_radius: centre.radius,
            centre,
            ..self
        }
    }

    /// Sets how legs are flown and joined.
    #[must_use]
    pub fn model(self, model: Model) -> Self {
        Self { model, ..self }
    }

    /// Sets how it leaves the first body.
    #[must_use]
    pub fn launch(self, launch: Launch) -> Self {
        Self { launch, ..self }
    }

    /// Sets the engine, which makes the objective the mass delivered.
    #[must_use]
    pub fn craft(mut self, craft: Craft) -> Self {
        self.craft = Some(craft);
        self
    }

    /// Sets what happens at the last body.
    #[must_use]
    pub fn arrival(self, arrival: Arrival) -> Self {
        Self { arrival, ..self }
    }

    /// Sets the weights of the cost.
    #[must_use]
    pub fn costs(self, costs: Costs) -> Self {
        Self { costs, ..self }
    }

    /// Sets the constraints.
    #[must_use]
    pub fn limits(self, limits: Limits) -> Self {
        Self { limits, ..self }
    }
}

impl Leg {
    /// Sets the whole revolutions of its arc.
    #[must_use]
    pub fn revs(self, revs: RangeInclusive<u32>) -> Self {
        Self { revs, ..self }
    }

    /// Sets the limits and costs of the flyby at its end.
    #[must_use]
    pub fn flyby(self, flyby: FlybyRules) -> Self {
        Self { flyby, ..self }
    }

    /// Sets the dates on which it may end. Its flight time must still be within its range.
    #[must_use]
    pub fn arrive(mut self, dates: Span) -> Self {
        self.arrive = Some(dates);
        self
    }

    /// Ends it in a stay.
    #[must_use]
    pub fn stay(mut self, stay: Stay) -> Self {
        self.stay = Some(stay);
        self
    }

    /// Makes it resonant. Its range of flight time must hold that of the body's revolutions.
    #[must_use]
    pub fn resonance(mut self, resonance: Resonance) -> Self {
        self.resonance = Some(resonance);
        self
    }
}
