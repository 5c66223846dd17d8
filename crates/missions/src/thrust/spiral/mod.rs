//! Many revolutions about one body, between any two orbits.
//!
//! 1. Q-law gives a path ([`guess`]).
//! 2. Multiple shooting improves it on a mesh of which each revolution stands for many ([`motion`], [`cutter`], [`mesh`]).
//! 3. The mesh is made finer until its revolutions are the true ones ([`solve`]).
//! 4. The segments become rows, and those are made to meet the target ([`rows`]).

mod cutter;
mod guess;
mod mesh;
mod motion;
mod orbit;
mod problem;
mod rows;
mod solve;
mod survey;

pub(crate) use guess::MAX_REVOLUTIONS;
pub use orbit::Orbit;
pub(crate) use orbit::{End, unwrapped};
pub(crate) use problem::Spiral;
pub(crate) use solve::Draft;
