//! The second flight of a launch.

mod equations;
mod flight;

pub use flight::{eccentricity_flown_on, repropagate};
