//! What impulsive and low-thrust tours in patched conics share: the itinerary with its launch,
//! stays and arrival, its events, and the rules of spheres of influence.

mod check;
pub(crate) mod figures;
pub(crate) mod file;
mod launch;
mod launcher;
mod leg;
pub(crate) mod parking;
mod plan;
pub(crate) mod report;
pub(crate) mod resonance;
mod routes;
pub(crate) mod spheres;
mod tisserand;
mod trajectory;
mod verification;
pub(crate) mod verify;

pub use launch::{Asymptote, Craft, Launch};
pub use launcher::Launcher;
pub use leg::{Arrival, FlybyRules, Leg, Resonance, Stay};
pub(crate) use leg::{after, branch_of};
pub use plan::{Costs, FlybyModel, Limits, Model, Plan};
pub use trajectory::{Event, EventKind, Trajectory};
pub use verification::{Sample, Verification};
