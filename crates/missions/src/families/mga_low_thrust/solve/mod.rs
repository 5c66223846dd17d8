//! The search: basin hopping on coarse segments, then refinement.

mod family;
mod landscape;
mod refine;
mod stage;
mod start;

pub(super) use family::ThrustTour;
