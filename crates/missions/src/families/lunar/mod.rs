//! A small craft from Earth orbit to lunar orbit on low thrust, in the planar bicircular model.
//!
//! Two kinds of scenario find a ballistic transfer: [`two_impulse`] and [`manifold`]. The third,
//! [`low_thrust`], takes either as its first guess. All quantities are nondimensional, in the frame
//! that turns with the Moon, unless their names give a unit.
//!
//! # References
//! - Agüera (2017), chapters 5 to 7.

pub(crate) mod file;
mod model;
mod problem;
mod report;
mod solve;
mod verify;
