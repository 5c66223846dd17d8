//! Labels beside points, clear of one another.

use std::fmt::Write;

use super::text::{FONT, INK, text_width};
use crate::output::html::markup::escape;

/// How far from its point a label is tried. Past the first, a line leads to it.
const DISTANCES: [f64; 4] = [7.0, 20.0, 36.0, 54.0];
const DIRECTIONS: [[f64; 2]; 8] = [
    [0.8, -0.8],
    [-0.8, -0.8],
    [0.8, 0.8],
    [-0.8, 0.8],
    [1.0, 0.0],
    [-1.0, 0.0],
    [0.0, -1.0],
    [0.0, 1.0],
];
/// A chart has no room for more.
const MAX_LABELS: usize = 200;

/// Left, top, right and bottom.
pub type Rectangle = [f64; 4];

/// Each label at its point, inside `area`. One for which there is no room is left out.
pub fn draw(labels: &[(&str, [f64; 2])], area: Rectangle, svg: &mut String) {
    let labels = &labels[..labels.len().min(MAX_LABELS)];
    let dot = |(_, [x, y]): &(&str, [f64; 2])| [x - 4.0, y - 4.0, x + 4.0, y + 4.0];
    let mut taken: Vec<Rectangle> = labels.iter().map(dot).collect();
    for &(text, [x, y]) in labels {
        let half = [0.5 * text_width(text), 0.5 * FONT];
        let places = DISTANCES
            .iter()
            .flat_map(|&far| DIRECTIONS.map(|way| (far, way)));
        let mut boxes = places.map(|(far, [right, down])| {
            let near = [x + far * right, y + far * down];
            let centre = [
                near[0] + right.round() * half[0],
                near[1] + down.round() * half[1],
            ];
            (far, near, around(centre, half))
        });
        let is_free = |(_, _, place): &(_, _, Rectangle)| {
            contains(&area, place) && !taken.iter().any(|other| overlap(other, place))
        };
        let Some((far, [to_x, to_y], place)) = boxes.find(is_free) else {
            continue;
        };
        taken.push(place);
        if far > DISTANCES[0] {
            let _ = writeln!(
                svg,
                r#"<path d="M{x:.1} {y:.1}L{to_x:.1} {to_y:.1}" stroke="{INK}" stroke-width="0.5"/>"#
            );
        }
        haloed(text, [place[0] + half[0], place[1] + half[1]], INK, svg);
    }
}

/// Text centred on a place, legible over the lines behind it.
pub fn haloed(text: &str, [x, y]: [f64; 2], colour: &str, svg: &mut String) {
    let _ = writeln!(
        svg,
        r##"<text x="{x:.1}" y="{:.1}" text-anchor="middle" fill="{colour}" stroke="#fff" stroke-width="4" stroke-linejoin="round" paint-order="stroke">{}</text>"##,
        y + 0.35 * FONT,
        escape(text)
    );
}

fn around([x, y]: [f64; 2], [across, up]: [f64; 2]) -> Rectangle {
    [x - across, y - up, x + across, y + up]
}

fn overlap(a: &Rectangle, b: &Rectangle) -> bool {
    a[0] < b[2] && b[0] < a[2] && a[1] < b[3] && b[1] < a[3]
}

fn contains(outer: &Rectangle, inner: &Rectangle) -> bool {
    outer[0] <= inner[0] && outer[1] <= inner[1] && inner[2] <= outer[2] && inner[3] <= outer[3]
}
