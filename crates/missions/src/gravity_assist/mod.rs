//! Gravity-assist missions in patched conics, with or without a deep-space manoeuvre a leg.
//!
//! A [`Plan`] says what may vary and what it costs. [`Tour`] is the plan as a `Problem`, and
//! [`Tour::fly`] turns a decision vector into a verified [`Trajectory`].

mod chain;
mod check;
mod compare;
pub(crate) mod figures;
pub(crate) mod file;
mod perturbed;
mod plan;
mod report;
mod sequence;
pub(crate) mod spheres;
mod staged;
mod tour;
mod tournament;
mod trajectory;
pub(crate) mod verify;

pub use check::Part;
pub use plan::{Arrival, Costs, FlybyModel, FlybyRules, Leg, Limits, Model, Plan, Waypoint};
pub use tour::Tour;
pub use trajectory::{Event, EventKind, Trajectory};
pub use verify::{Sample, Verification};
