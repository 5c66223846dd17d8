//! GTOC8: three spacecraft that observe radio sources along the normal of their triangle.
//!
//! [`Solution::verify`] checks any team's files against every rule, and scores them.
//!
//! # References
//! - Petropoulos (2015), Problem description for the 8th Global Trajectory Optimisation
//!   Competition, and its clarifications.

pub mod ascent;
mod beam;
mod catalogue;
mod figures;
mod files;
mod flight;
mod orbit;
mod plan;
mod report;
mod resonant;
mod rules;
mod score;
mod staged;
mod sweep;
mod verify;
mod voyage;

pub use catalogue::{Catalogue, Source};
pub use files::Solution;
pub use score::{Triangle, repeat_weight};
pub use verify::{Flown, Observation, Rule, Verdict, Violation};

use crate::scenario::{Preset, Reader, presets};

pub(crate) const KINDS: &[(&str, Reader)] = &[
    ("gtoc8-beam", beam::read),
    ("gtoc8-resonant", resonant::read),
    ("gtoc8-sweep", sweep::read),
];
pub(crate) const PRESETS: &[Preset] = presets!["gtoc8", "gtoc8-beam", "gtoc8-resonant"];
