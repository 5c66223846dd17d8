//! The decision vector of a tour, and its objective.

mod chain;
mod events;
mod layout;
pub(super) mod patch;
mod resonant;
mod step;
mod tour;

pub use tour::Tour;
