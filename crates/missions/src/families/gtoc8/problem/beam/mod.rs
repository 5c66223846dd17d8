//! The beam search's formations, and their value.

pub mod screen;
pub mod value;
