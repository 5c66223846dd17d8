//! Bodies by name, and their paths, from kernels, body files and the built-in planets.

mod catalogue;
mod paths;
mod satellite;

pub use catalogue::Bodies;
pub(crate) use catalogue::Target;
pub(crate) use satellite::check_orbits_the_sun;
