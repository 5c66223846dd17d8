//! What the Periapse crates share among themselves. It is not part of the API, and may change in
//! any release: that is why they depend on one another at an exact version.

pub mod kepler;
pub mod naif;
pub mod newton;
pub mod paths;
pub mod root;
pub mod text;
