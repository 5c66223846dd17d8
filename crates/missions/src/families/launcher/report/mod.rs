//! A launch as text, fields of `result.json`, figures and files.

mod figures;
mod text;

pub use text::report;
