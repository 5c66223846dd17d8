//! What the search and the verifier share: the satellite, the forces and the control laws.

mod controller;
mod digits;
mod study;

pub use controller::{ControlLaw, Gain, Tuned};
pub use digits::three_digits;
pub use study::{Environment, Satellite, Study};
