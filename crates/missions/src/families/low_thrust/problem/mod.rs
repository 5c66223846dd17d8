//! The two decision vectors: that of guided thrusting, and that of Sims-Flanagan legs.

pub(super) mod defects;
mod guided;
pub(super) mod transcription;

pub(super) use guided::Guided;
