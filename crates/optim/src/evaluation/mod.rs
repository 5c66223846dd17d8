//! From points of the unit cube to the problem's values, for the runner and for local refinement.

mod evaluator;
mod mapping;

pub(crate) use evaluator::{Evaluator, PAUSE_INTERVAL};
pub(crate) use mapping::Mapping;
