//! What a mission shows of a solution: its report, figures and files.

pub(crate) mod convergence;
pub(crate) mod csv;
pub mod figure;
mod folder;
pub(crate) mod html;
mod report;

pub use folder::Folder;
pub(crate) use report::add_new;
pub use report::{FrontPoint, Report};
