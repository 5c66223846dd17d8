//! Flies a tour again, by numerical integration.

pub(super) mod conic;
pub(super) mod perturbed;
