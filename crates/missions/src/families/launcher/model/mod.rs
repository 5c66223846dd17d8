//! What the search and the verifier share: the planet, and what a flight is judged by.

mod goal;
mod planet;

pub use goal::{Aim, Attained, End, Goal, LIMITS, Model};
pub use planet::{Air, Planet};
