//! A plot as SVG.

mod labels;
mod layout;
mod legend;
mod marks;
mod scale;
mod text;

pub use layout::Chart;
