//! The ways to search for a tour.

mod compare;
mod halving;
mod perturbed;
mod sequence;
mod staged;
mod tour;

pub(super) use compare::Compared;
pub use perturbed::PerturbedTour;
pub use sequence::Sequences;
pub use staged::Staged;
