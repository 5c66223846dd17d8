//! What a launcher can send on a hyperbola.

mod curve;
mod named;

pub use curve::Launcher;
