//! The first stage of each search as a `Problem`, and the ascents to the Moon that two start from.

pub mod ascent;
pub mod beam;
pub mod orbit;
pub mod resonant;
pub mod sweep;
