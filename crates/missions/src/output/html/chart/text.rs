//! The lettering of a chart.

pub(super) const FONT: f64 = 13.0;
pub(super) const INK: &str = "#1d2530";

/// An estimate, since the font is the viewer's.
pub(super) fn text_width(text: &str) -> f64 {
    0.54 * FONT * text.chars().count() as f64
}
