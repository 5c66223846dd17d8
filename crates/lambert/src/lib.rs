#![doc = include_str!("../README.md")]

mod error;
mod geometry;
mod izzo;
mod transfer;

pub use error::{Error, Result};
pub use izzo::Izzo;
pub use transfer::{Branch, Direction, Solution, Transfer};
