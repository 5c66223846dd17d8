//! What a mission shows of a solution: its report, figures and files.

pub(crate) mod convergence;
pub(crate) mod csv;
pub mod figure;
mod report;

pub(crate) use report::add_new;
pub use report::{FrontPoint, Report};
