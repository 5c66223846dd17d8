//! The colour of each series, and the key to them.

use std::fmt::Write;

use crate::figure::{Plot, Series, Style};

use super::marks;
use super::text::{FONT, text_width};
use crate::output::html::markup::escape;

/// The first seven stay distinct under the common kinds of colour blindness.
const PALETTE: [&str; 10] = [
    "#0b66b3", "#d55e00", "#009e73", "#b8509a", "#e0a000", "#4fb0e5", "#4d4d4d", "#7a4fc9",
    "#8c5a2b", "#8aa51e",
];
const GREY: &str = "#77808c";
const ROW: f64 = 1.5 * FONT;
const MAX_ENTRIES: usize = 30;

pub struct Legend<'a> {
    /// The first series with each label, those in the background last.
    firsts: Vec<&'a Series>,
}

impl<'a> Legend<'a> {
    pub fn new(plot: &'a Plot) -> Self {
        let (back, front): (Vec<_>, Vec<_>) = (plot.series.iter())
            .filter(|series| matches!(series.style, Style::Line | Style::Dots | Style::Guide))
            .filter(|series| !is_backdrop(series))
            .partition(|series| series.style == Style::Guide);
        let mut firsts: Vec<&Series> = Vec::new();
        for series in front.into_iter().chain(back) {
            if firsts.len() < MAX_ENTRIES && !firsts.iter().any(|it| it.label == series.label) {
                firsts.push(series);
            }
        }
        Self { firsts }
    }

    pub fn colour(&self, series: &Series) -> &'static str {
        match self.firsts.iter().position(|it| it.label == series.label) {
            Some(index) if !is_backdrop(series) => PALETTE[index % PALETTE.len()],
            _ => GREY,
        }
    }

    /// Draws rows of entries from a top left corner, and gives their height.
    pub fn draw(&self, [left, top]: [f64; 2], width: f64, svg: &mut String) -> f64 {
        let (mut x, mut height) = (f64::INFINITY, 0.0);
        for series in self.firsts.iter().filter(|it| !it.label.is_empty()) {
            let length = 24.0 + text_width(&series.label);
            if x + length > left + width {
                (x, height) = (left, height + ROW);
            }
            let y = top + height - 0.5 * ROW;
            let sample: &[_] = match series.style {
                Style::Dots => &[[x + 12.0, y]],
                _ => &[[x, y], [x + 18.0, y]],
            };
            marks::draw(series.style, self.colour(series), sample, usize::MAX, svg);
            let (label, baseline) = (escape(&series.label), y + 0.35 * FONT);
            let _ = writeln!(
                svg,
                r#"<text x="{:.1}" y="{baseline:.1}">{label}</text>"#,
                x + 23.0
            );
            x += length + 14.0;
        }
        height
    }
}

fn is_backdrop(series: &Series) -> bool {
    series.style == Style::Guide && series.label.is_empty()
}
