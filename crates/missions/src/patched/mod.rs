//! What impulsive and low-thrust tours in patched conics share: the itinerary, its events, and the
//! rules of spheres of influence.

mod check;
pub(crate) mod figures;
mod plan;
pub(crate) mod report;
pub(crate) mod spheres;
mod trajectory;
mod verification;
pub(crate) mod verify;

pub(crate) use plan::after;
pub use plan::{Arrival, Costs, FlybyModel, FlybyRules, Leg, Limits, Model, Plan};
pub use trajectory::{Event, EventKind, Trajectory};
pub use verification::{Sample, Verification};
