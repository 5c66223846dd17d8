//! A small craft from Earth orbit to lunar orbit on low thrust, in the planar bicircular model.
//!
//! Two kinds of scenario find a ballistic transfer: [`two_impulse`] and [`manifold`]. The third,
//! [`low_thrust`], takes either as its first guess. All quantities are nondimensional, in the frame
//! that turns with the Moon, unless their names give a unit.
//!
//! # References
//! - Agüera (2017), chapters 5 to 7.

mod ballistic;
#[cfg(feature = "nlp")]
mod design;
mod figures;
pub(crate) mod file;
mod flight;
mod low_thrust;
mod manifold;
mod model;
mod plan;
mod spiral;
mod two_impulse;
mod verify;
