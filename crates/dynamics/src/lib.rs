//! Integrators, force models and three-body dynamics for spacecraft.

mod error;
pub mod integrate;
mod root;

pub use error::{Error, Result};
