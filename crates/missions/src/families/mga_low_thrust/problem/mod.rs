//! A tour's impulsive estimate, and its throttles as a programme.

mod estimate;
mod mesh;
mod transcription;

pub(super) use estimate::{Estimate, estimate};
pub(super) use mesh::{remesh, split_switches};
pub(super) use transcription::{Fidelity, Transcription};
