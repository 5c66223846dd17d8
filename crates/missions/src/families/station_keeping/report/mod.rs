//! A study as text, fields of `result.json`, figures and files.

mod figures;
mod table;

pub use figures::offset_scene;
pub use table::{describe_front, report};
