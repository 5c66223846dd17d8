//! Launcher ascent: the propellant loads and the steering that best reach a goal.

pub(crate) mod file;
mod model;
mod problem;
mod report;
mod solve;
mod verify;
