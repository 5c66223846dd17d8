//! `porkchop`.

mod command;
mod contours;
mod mission;
mod summary;

pub use command::Porkchop;
