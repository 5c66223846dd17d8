//! The forces on a perturbed tour, which its search and its verifier share.

mod air;
mod encounter;
mod forces;

pub(super) use encounter::Encounter;
pub(super) use forces::{Forces, planet};
