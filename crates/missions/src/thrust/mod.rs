//! What the flights with thrust share: their rows and forces, and the solvers that are built on multiple shooting.

mod effort;
pub(crate) mod row;
pub(crate) mod shooting;
pub(crate) mod spiral;
pub(crate) mod world;

pub(crate) use effort::Effort;
pub use row::Row;
