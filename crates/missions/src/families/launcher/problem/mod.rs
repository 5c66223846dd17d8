//! The choice of a launcher's propellant loads and steering, by single shooting:
//!
//! ```text
//! maximise    m v,  or the altitude of periapsis,  or C3 = v² − 2μ/r,  at the end of the flight
//! subject to  altitude ≥ h_min,  e ≤ e_max,  ½ρv² ≤ q_max,  acceleration ≤ a_max,
//!             thrust ≥ weight + drag at each ignition
//! ```
//!
//! One more constraint says that the flight reaches the end of its programme at all.
//!
//! # References
//! - Alonso Zotes (2011), chapter 4.

mod design;
mod launcher;

pub use design::Design;
pub use launcher::{Launcher, early_end};
