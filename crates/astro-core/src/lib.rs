#![doc = include_str!("../README.md")]

mod body;
pub mod check;
pub mod conic;
pub mod constants;
pub mod ephemeris;
mod error;
pub mod flyby;
pub mod frame;
#[doc(hidden)]
pub mod internal;
mod orientation;
mod series;
pub mod simd;
mod span;
mod state;
mod tdb;
pub mod time;

pub use body::Body;
pub use error::{Error, Result};
#[doc(no_inline)]
pub use hifitime::{self, Epoch};
#[doc(no_inline)]
pub use nalgebra::{self, Matrix3, Vector3};
pub use orientation::Orientation;
pub use state::State;
