//! `report.html` and the SVG files, drawn from the figures that a mission gives.

mod chart;
mod document;
mod markup;
mod page;
mod scenes;
mod summary;
mod thin;

pub use markup::number;
pub use page::{FILE, Page};
