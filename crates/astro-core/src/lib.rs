#![doc = include_str!("../README.md")]

mod body;
pub mod check;
pub mod conic;
pub mod constants;
pub mod ephemeris;
mod error;
pub mod flyby;
pub mod frame;
mod orientation;
pub mod root;
mod series;
pub mod simd;
mod state;
pub mod text;
pub mod time;

pub use body::Body;
pub use error::{Error, Result};
pub use hifitime::Epoch;
pub use nalgebra::{Matrix3, Vector3};
pub use orientation::Orientation;
pub use state::State;
