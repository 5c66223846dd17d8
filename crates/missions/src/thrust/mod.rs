//! What the flights with thrust share: their rows and forces, and the solvers that are built on multiple shooting.

mod circular;
mod earth_moon;
mod effort;
pub(crate) mod halo;
mod job;
pub(crate) mod passage;
pub(crate) mod report;
pub(crate) mod row;
pub(crate) mod shooting;
pub(crate) mod spiral;
pub(crate) mod translunar;
pub(crate) mod verify;
pub(crate) mod world;

pub(crate) use effort::Effort;
pub use row::Row;

/// A scenario's `[craft]`, with an engine of constant thrust.
#[derive(serde::Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct CraftTable {
    pub mass_kg: f64,
    pub thrust_n: f64,
    pub specific_impulse_s: f64,
}
