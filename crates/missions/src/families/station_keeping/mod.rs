//! Station keeping at the Lagrange points: controllers tuned for error against Δv, and compared.

pub(crate) mod file;
mod model;
mod problem;
mod report;
mod solve;
mod verify;
