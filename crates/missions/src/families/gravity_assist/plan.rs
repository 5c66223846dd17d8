//! What a tour may do. Low-thrust tours have the same itinerary, so it lives below both.

pub use crate::bodies::Waypoint;
pub use crate::error::Part;
pub use crate::patched::{Arrival, Costs, FlybyModel, FlybyRules, Leg, Limits, Model, Plan};
