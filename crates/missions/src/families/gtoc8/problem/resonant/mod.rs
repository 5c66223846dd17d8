//! The flybys of a resonant chain.

pub mod baseline;
pub mod chain;
pub mod flyby;
