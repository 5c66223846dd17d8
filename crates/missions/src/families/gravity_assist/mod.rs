//! Gravity-assist missions in patched conics, with or without a deep-space manoeuvre a leg.
//!
//! A [`Plan`] says what may vary and what it costs. [`Tour`] is the plan as a `Problem`, and
//! [`Tour::fly`] turns a decision vector into a verified [`Trajectory`].

pub(crate) mod file;
mod model;
mod plan;
mod problem;
mod report;
mod solve;
mod verify;

pub use crate::patched::{Event, EventKind, Sample, Trajectory, Verification};
pub use plan::{Arrival, Costs, FlybyModel, FlybyRules, Leg, Limits, Model, Part, Plan, Waypoint};
pub use problem::Tour;
