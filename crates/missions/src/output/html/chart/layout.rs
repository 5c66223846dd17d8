//! A plot as SVG, for the page and as a file of its own.

use std::fmt::Write;

use crate::figure::{Axis, Plot, Style};

use super::labels::{self, Rectangle};
use super::legend::Legend;
use super::marks;
use super::scale::Scale;
use super::text::{FONT, INK, text_width};
use crate::output::html::markup::escape;
use crate::output::html::thin;

const RULE: &str = "#e4e8ed";
/// About the room that a tick is given, across and up.
const TICK_ROOM: [f64; 2] = [70.0, 42.0];

/// A plot, laid out.
pub struct Chart<'a> {
    plot: &'a Plot,
    legend: Legend<'a>,
    scales: [Scale<'a>; 2],
    size: [f64; 2],
    /// Where the data goes.
    area: Rectangle,
}

impl<'a> Chart<'a> {
    /// The width of a chart that shares its row, and of one that has the row to itself.
    pub const HALF: f64 = 600.0;
    pub const WHOLE: f64 = 1000.0;

    pub fn new(plot: &'a Plot, width: f64) -> Self {
        // A map is fitted to its subject, and cuts off its background.
        let has_subject = plot.series.iter().any(|it| it.style != Style::Guide);
        let fitted = (plot.series.iter())
            .filter(|series| !(plot.equal_scales && has_subject && series.style == Style::Guide))
            .flat_map(|series| &series.points)
            .filter(|point| marks::is_finite(point));
        let mut scales = [
            Scale::fit(&plot.x, fitted.clone().map(|point| point[0])),
            Scale::fit(&plot.y, fitted.map(|point| point[1])),
        ];
        let height = 0.57 * width;
        let ticks = scales[1].ticks(height / TICK_ROOM[1]);
        let widest = ticks.iter().map(|tick| text_width(&tick.1));
        let (left, right) = (38.0 + widest.fold(26.0, f64::max), width - 24.0);
        if plot.equal_scales {
            let sides = [right - left, height];
            let density = (scales[0].length() / sides[0]).max(scales[1].length() / sides[1]);
            scales = [0, 1].map(|axis| scales[axis].with_length(density * sides[axis]));
        }
        let legend = Legend::new(plot);
        let (top, bottom) = (38.0, 38.0 + height);
        let key = legend.draw([left, 0.0], right - left, &mut String::new());
        Self {
            plot,
            legend,
            scales,
            size: [width, (bottom + 54.0 + key).ceil()],
            area: [left, top, right, bottom],
        }
    }

    /// Where a point is drawn, which is not finite if it cannot be.
    pub fn place(&self, [x, y]: [f64; 2]) -> [f64; 2] {
        [self.across(x), self.down(y)]
    }

    fn across(&self, x: f64) -> f64 {
        between(self.area[0], self.area[2], self.scales[0].share(x))
    }

    fn down(&self, y: f64) -> f64 {
        between(self.area[3], self.area[1], self.scales[1].share(y))
    }

    /// With about `budget` points at most.
    pub fn svg(&self, budget: usize) -> String {
        let ([width, height], [left, top, right, bottom]) = (self.size, self.area);
        let (name, title) = (escape(&self.plot.name), escape(&self.plot.title));
        let frame = format!(
            r#"x="{left:.1}" y="{top}" width="{:.1}" height="{:.1}""#,
            right - left,
            bottom - top
        );
        let mut svg = format!(
            r##"<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {width} {height}" width="{width}" height="{height}" role="img" aria-label="{title}" font-family="Helvetica, Arial, sans-serif" font-size="{FONT}" fill="{INK}">
<rect width="{width}" height="{height}" fill="#fff"/>
<clipPath id="area-{name}"><rect {frame}/></clipPath>
<text x="{left:.1}" y="24" font-size="15" font-weight="bold">{title}</text>
"##
        );
        self.axes(&mut svg);
        let _ = writeln!(svg, r#"<g clip-path="url(#area-{name})">"#);
        self.series(budget, &mut svg);
        let _ = writeln!(svg, r##"</g><rect {frame} fill="none" stroke="#9aa3ae"/>"##);
        (self.legend).draw([left, bottom + 50.0], right - left, &mut svg);
        svg + "</svg>\n"
    }

    fn axes(&self, svg: &mut String) {
        let [left, top, right, bottom] = self.area;
        for (value, label) in self.scales[0].ticks((right - left) / TICK_ROOM[0]) {
            let (x, y) = (self.across(value), bottom + 18.0);
            let _ = writeln!(
                svg,
                r#"<path d="M{x:.1} {top}V{bottom:.1}" stroke="{RULE}"/><text x="{x:.1}" y="{y:.1}" text-anchor="middle">{label}</text>"#
            );
        }
        for (value, label) in self.scales[1].ticks((bottom - top) / TICK_ROOM[1]) {
            let (x, y) = (left - 6.0, self.down(value));
            let _ = writeln!(
                svg,
                r#"<path d="M{left:.1} {y:.1}H{right:.1}" stroke="{RULE}"/><text x="{x:.1}" y="{:.1}" text-anchor="end">{label}</text>"#,
                y + 0.35 * FONT
            );
        }
        let places = [
            format!(
                "translate({:.1} {:.1})",
                0.5 * (left + right),
                bottom + 40.0
            ),
            format!("translate(20 {:.1}) rotate(-90)", 0.5 * (top + bottom)),
        ];
        for (Axis { name, unit, .. }, place) in [&self.plot.x, &self.plot.y].into_iter().zip(places)
        {
            let _ = writeln!(
                svg,
                r#"<text class="axis" transform="{place}" text-anchor="middle" font-size="14">{} ({})</text>"#,
                escape(name),
                escape(unit)
            );
        }
    }

    fn series(&self, budget: usize, svg: &mut String) {
        let all = &self.plot.series;
        let limit = thin::fair_share(all.iter().map(|series| series.points.len()), budget);
        let (mut colour, mut named, mut levels) = (INK, Vec::new(), String::new());
        for series in all {
            let places: Vec<_> = series.points.iter().map(|&it| self.place(it)).collect();
            let shown = places.iter().copied().filter(marks::is_finite);
            match series.style {
                Style::Level => {
                    shown.for_each(|at| labels::haloed(&series.label, at, colour, &mut levels))
                }
                Style::Labelled => {
                    marks::draw(series.style, INK, &places, limit, svg);
                    named.extend(shown.map(|at| (&series.label[..], at)));
                }
                style => {
                    colour = self.legend.colour(series);
                    marks::draw(style, colour, &places, limit, svg);
                }
            }
        }
        *svg += &levels;
        labels::draw(&named, self.area, svg);
    }
}

/// What is far outside is drawn in, since viewers fail on huge coordinates.
fn between(from: f64, to: f64, share: f64) -> f64 {
    if share.is_finite() {
        from + (to - from) * share.clamp(-100.0, 100.0)
    } else {
        f64::NAN
    }
}
