#![doc = include_str!("../README.md")]

mod classical;
mod error;
mod geometry;
mod izzo;
mod perturbed;
mod sims_flanagan;
mod transfer;
mod transition;

pub use classical::Classical;
pub use error::{Error, Result};
pub use izzo::Izzo;
pub use periapse_astro_core as astro_core;
pub use periapse_dynamics as dynamics;
pub use perturbed::{Perturbed, PerturbedSolution};
pub use sims_flanagan::{Segment, SimsFlanagan};
pub use transfer::{Branch, Direction, Solution, Transfer};
pub use transition::kepler_transition;
