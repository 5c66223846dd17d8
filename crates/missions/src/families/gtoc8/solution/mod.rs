//! What a search gives, and what the verifier finds.

mod campaign;
mod verdict;

pub use campaign::Campaign;
pub use verdict::{Flown, Observation, Rule, Verdict, Violation};
