//! Scenarios of kind `mga` and `mga-1dsm`.

mod kinds;
mod reader;
mod tables;

pub(crate) use kinds::{mga, mga_1dsm, rank};
