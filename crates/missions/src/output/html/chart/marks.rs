//! The lines and dots of a series.

use std::fmt::Write;

use crate::figure::Style;

use crate::output::html::thin;

/// In units of the drawing, a line strays no further than this from its points.
const TOLERANCE: f64 = 0.08;
/// A series with more points than this is drawn with a finer pen.
const CROWDED: usize = 1500;

/// Draws about `limit` of `places` at most. One that is not finite breaks a line.
pub fn draw(style: Style, colour: &str, places: &[[f64; 2]], limit: usize, svg: &mut String) {
    let is_line = matches!(style, Style::Line | Style::Guide);
    let mut path = String::new();
    let mut drawn = 0;
    if is_line {
        for run in places.split(|place| !is_finite(place)) {
            let share = limit.min(places.len()) * run.len() / places.len().max(1);
            let kept = thin::by_shape(run, share, TOLERANCE, distance_from_segment);
            for (index, [x, y]) in kept.iter().enumerate() {
                let _ = write!(path, "{}{x:.1} {y:.1}", if index == 0 { "M" } else { " " });
            }
            if kept.len() == 1 {
                path += "h.1";
            }
            drawn += kept.len();
        }
    } else {
        // A dot is a very short line with round ends.
        for [x, y] in thin::evenly(places, limit).into_iter().filter(is_finite) {
            let _ = write!(path, "M{x:.1} {y:.1}h.1");
            drawn += 1;
        }
    }
    let (width, opacity) = match (style, drawn) {
        (Style::Guide, _) => (0.9, 0.45),
        (Style::Line, CROWDED..) => (0.7, 1.0),
        (Style::Line, _) => (1.6, 1.0),
        (_, CROWDED..) => (2.5, 0.8),
        (Style::Dots, 100..) => (4.5, 0.9),
        _ => (6.5, 1.0),
    };
    let _ = writeln!(
        svg,
        r#"<path d="{path}" fill="none" stroke="{colour}" stroke-width="{width}" stroke-opacity="{opacity}" stroke-linecap="round" stroke-linejoin="round"/>"#
    );
}

pub fn is_finite([x, y]: &[f64; 2]) -> bool {
    x.is_finite() && y.is_finite()
}

fn distance_from_segment(point: &[f64; 2], [from, to]: [&[f64; 2]; 2]) -> f64 {
    let (dx, dy) = (to[0] - from[0], to[1] - from[1]);
    let (x, y) = (point[0] - from[0], point[1] - from[1]);
    let share = ((x * dx + y * dy) / (dx * dx + dy * dy).max(1e-12)).clamp(0.0, 1.0);
    (x - share * dx).hypot(y - share * dy)
}
