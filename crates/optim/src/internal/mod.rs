//! What the Periapse crates share among themselves. It is not part of the API, and may change in
//! any release: that is why they depend on one another at an exact version.

pub mod envelope;
pub mod whole_file;
