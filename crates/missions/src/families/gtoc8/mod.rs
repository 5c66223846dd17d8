//! GTOC8: three spacecraft that observe radio sources along the normal of their triangle.
//!
//! [`Solution::verify`] checks any team's files against every rule, and scores them.
//!
//! # References
//! - Petropoulos (2015), Problem description for the 8th Global Trajectory Optimisation
//!   Competition, and its clarifications.

mod model;
mod problem;
mod report;
pub(crate) mod solve;
mod verify;

pub use model::catalogue::{Catalogue, Source};
pub use model::files::Solution;
pub use model::score::{Triangle, repeat_weight};
pub use problem::ascent;
pub use verify::{Flown, Observation, Rule, Verdict, Violation};
