//! GTOC8: three spacecraft that observe radio sources along the normal of their triangle.
//!
//! [`Solution::verify`] checks any team's files against every rule, and scores them.
//!
//! # References
//! - Petropoulos (2015), Problem description for the 8th Global Trajectory Optimisation
//!   Competition, and its clarifications.

pub mod ascent;
pub(crate) mod beam;
mod catalogue;
mod figures;
mod files;
mod flight;
mod orbit;
mod plan;
mod report;
pub(crate) mod resonant;
mod rules;
mod score;
mod staged;
pub(crate) mod sweep;
mod verify;
mod voyage;

pub use catalogue::{Catalogue, Source};
pub use files::Solution;
pub use score::{Triangle, repeat_weight};
pub use verify::{Flown, Observation, Rule, Verdict, Violation};
