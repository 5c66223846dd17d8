//! From an orbit about the Earth to one about the Moon, or to a halo orbit.
//!
//! The flight has up to three parts: a [spiral](super::spiral) out from the Earth, if the launcher does not give
//! enough; a [passage](super::passage) to a wide lunar orbit, called the gate; and a spiral down from there.
//!
//! 1. Averaged spirals give the gate's shape and the days of each part ([`budget`]).
//! 2. Many flights go back in time from the gate under a simple law. One that comes near to a launch is a first
//!    guess ([`guess`]).
//! 3. Basin hopping improves the passages of the best of those ([`landscape`]).
//! 4. The spirals are flown outwards in time from the best passage, so that they join it exactly ([`finish`]).

mod budget;
mod finish;
mod guess;
mod landscape;
mod law;
mod origin;
mod problem;

pub(crate) use landscape::Basins;
pub(crate) use problem::{Parking, Target, Transfer};
