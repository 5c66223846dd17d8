#![doc = include_str!("../README.md")]

pub mod ascent;
mod constant_thrust;
mod error;
pub mod feedback;
pub mod flyby;
pub mod force;
pub mod integrate;
mod multiple_shooting;
mod orbit_parameter;
mod propagator;
pub mod segment;
mod solar_system;
pub mod station_keeping;
pub mod three_body;

pub use constant_thrust::ConstantThrust;
pub use error::{Error, Result};
pub use multiple_shooting::MultipleShooting;
pub use periapse_astro_core as astro_core;
pub use propagator::{Craft, Propagator};
pub use solar_system::SolarSystem;
