//! The sweep's formations, the climb to them, and their value.

pub mod formation;
pub mod guidance;
pub mod value;
