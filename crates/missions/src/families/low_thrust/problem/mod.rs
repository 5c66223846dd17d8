//! The two decision vectors, that of guided thrusting and the stored one, and the programme that improves the second.

mod guided;
mod legs;
pub(super) mod transcription;

pub(super) use guided::Guided;
pub(super) use legs::{Legs, SPEED};
