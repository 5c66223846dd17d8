//! The parts of two-body motion that Lambert's solvers build on.

pub use crate::conic::shepperd::kepler_transition;
pub use crate::conic::stumpff::stumpff;
