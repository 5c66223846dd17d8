//! Bodies by name, and their paths, from kernels, body files and the built-in planets.

mod catalogue;
mod equator;
mod gtop;
mod paths;
mod satellite;
mod solar_system;
mod table;
mod waypoint;

pub use catalogue::Bodies;
pub(crate) use equator::equator_of;
pub use satellite::centre_named;
pub(crate) use satellite::check_orbits;
pub(crate) use solar_system::{SolarSystem, WILDCARD};
pub(crate) use table::BodyTables;
pub use waypoint::Waypoint;
