//! What the search and the verifier share: the satellite, the forces and the control laws.

mod controller;
mod digits;
mod study;

pub use controller::{Design, Gain, Law, Tuned};
pub use digits::figure;
pub use study::{Satellite, Setting, Study};
