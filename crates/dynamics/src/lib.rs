#![doc = include_str!("../README.md")]

mod constant_thrust;
mod error;
pub mod flyby;
pub mod force;
pub mod integrate;
mod propagator;
mod solar_system;
pub mod three_body;

pub use constant_thrust::ConstantThrust;
pub use error::{Error, Result};
pub use propagator::{Craft, Propagator};
pub use solar_system::SolarSystem;
