//! Low thrust out to a given distance from the Sun, by any of several routes.
//!
//! Lambert-guided thrusting gives each route's front of Δv against duration. One point of those is
//! then improved on Sims-Flanagan legs, and corrected to fly under continuous thrust.

pub(crate) mod file;
mod model;
mod plan;
mod problem;
mod report;
mod solve;
mod verify;
