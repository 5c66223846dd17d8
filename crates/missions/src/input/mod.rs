//! What a user gives: a scenario's text, and the files beside it.

mod document;
mod fault;
mod inputs;
mod scenario;

pub(crate) use document::{Document, Name, Range, choose, date_text, unknown};
pub(crate) use fault::Fault;
pub use inputs::Inputs;
pub use scenario::Scenario;
pub(crate) use scenario::check_version;
