//! Tables, figures and files.

mod figures;
mod tables;

pub(super) use tables::report;
