//! Bodies by name, and their paths, from kernels, body files and the built-in planets.

mod catalogue;
mod gtop;
mod paths;
mod satellite;
mod solar_system;
mod table;
mod waypoint;

pub use catalogue::Bodies;
pub(crate) use satellite::check_orbits_the_sun;
pub(crate) use solar_system::SolarSystem;
pub(crate) use table::BodyTables;
pub use waypoint::Waypoint;
