//! The two decision vectors: that of guided thrusting, and that of Sims-Flanagan legs.

mod guided;
pub(super) mod transcription;
