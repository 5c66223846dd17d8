//! A flight that feels a body and its moon alike, between two ends that may move.
//!
//! It is flown in position and velocity, in a regularised time ([`motion`]), and cut into arcs for multiple
//! shooting ([`mesh`]). Its burns are thrust or impulses.

mod mesh;
mod motion;
mod solve;

pub(crate) use mesh::{Passage, Track};
pub(crate) use motion::{MAX_IMPULSE, Regularised, pace};
pub(crate) use solve::Draft;
