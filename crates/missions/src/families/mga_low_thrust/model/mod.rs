//! The craft, and from a stored vector to the rows of its flight.

mod design;
mod engine;
mod flight;
mod named;
mod route;

pub(super) use design::{Design, Phase, Piece};
pub use engine::{Engine, Power, Thruster};
pub(super) use flight::fly_leg;
pub(super) use route::{Ends, Excess, Route, Vehicle};
