//! What a tour may do. Low-thrust tours have the same itinerary, so it lives below both.

use std::ops::RangeInclusive;

use periapse_astro_core::Body;

pub use crate::bodies::Waypoint;
pub use crate::error::Part;
pub use crate::patched::{Arrival, Costs, FlybyModel, FlybyRules, Leg, Limits, Model, Plan};

impl Plan {
    /// Sets the body that the arcs are about. Each ephemeris must be about it too.
    #[must_use]
    pub fn centre(self, centre: Body) -> Self {
        Self {
            centre_mu: centre.mu,
            centre_radius: centre.radius,
            ..self
        }
    }

    /// Sets how legs are flown and joined.
    #[must_use]
    pub fn model(self, model: Model) -> Self {
        Self { model, ..self }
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
}
