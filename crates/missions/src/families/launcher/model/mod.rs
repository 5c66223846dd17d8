//! What the search and the verifier share: the planet, and what a flight is judged by.

mod goal;
mod planet;

pub use goal::{Goal, LIMITS, LocalState, Model, Orbit, Performance, Requirements};
pub use planet::{Air, Planet};
