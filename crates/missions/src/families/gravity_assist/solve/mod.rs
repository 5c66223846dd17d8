//! The ways to search for a tour.

mod compare;
mod halving;
mod perturbed;
mod sequence;
mod staged;
mod tour;

pub(super) use compare::Compared;
pub(super) use perturbed::PerturbedTour;
pub(super) use sequence::Sequences;
pub(super) use staged::Staged;
