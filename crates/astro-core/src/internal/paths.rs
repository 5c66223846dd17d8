//! Ephemerides made from others, and their spans.

pub use crate::ephemeris::combination::Combination;
pub use crate::span::{instant, overlap};
