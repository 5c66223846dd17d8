//! Searching: a run's limits, its checkpoints, and problems on SIMD lanes.

pub(crate) mod batch;
pub(crate) mod checkpoint;
pub(crate) mod choice;
pub(crate) mod job;
mod multistart;
mod options;
pub(crate) mod point;

pub use options::{RunOptions, StopRules};
