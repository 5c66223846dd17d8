//! The three searches.

pub mod beam;
pub mod resonant;
mod staged;
pub mod sweep;
