//! A porkchop as labelled contours, in SVG.

use anyhow::Result;
use contour::ContourBuilder;
use periapse_missions::porkchop::{Cell, Porkchop};
use plotters::coord::types::RangedCoordf64;
use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};

use crate::commands::porkchop::utc;

/// A finer grid is thinned to this many points a side, which is finer than a line is wide.
const MAX_POINTS: usize = 400;
const LEVELS: usize = 7;
const C3_COLOUR: RGBColor = RGBColor(0, 90, 170);
const V_INF_COLOUR: RGBColor = RGBColor(200, 85, 0);

type Chart<'a, 'b> = ChartContext<'a, SVGBackend<'b>, Cartesian2d<RangedCoordf64, RangedCoordf64>>;

pub fn svg(grid: &Porkchop, title: &str, cheapest: &Cell, least_v_inf: f64) -> Result<String> {
    let strides = grid.points().map(|count| count.div_ceil(MAX_POINTS));
    let [columns, rows] = [0, 1].map(|axis| (0..grid.points()[axis]).step_by(strides[axis]));
    let size = [columns.len(), rows.len()];
    let cells = rows.flat_map(|row| {
        columns
            .clone()
            .filter_map(move |column| grid.cell(column, row))
    });
    let mut plot = Contours {
        cells: cells.collect(),
        size,
        labels: Vec::new(),
    };
    let (first, last) = (plot.place([0.0; 2]), plot.place([1.0; 2]));

    let mut text = String::new();
    {
        let root = SVGBackend::with_string(&mut text, (960, 720)).into_drawing_area();
        root.fill(&WHITE)?;
        let mut chart = ChartBuilder::on(&root)
            .caption(title, ("sans-serif", 26))
            .margin(20)
            .margin_right(45)
            .x_label_area_size(50)
            .y_label_area_size(65)
            .build_cartesian_2d(first.0..last.0, first.1..last.1)?;
        chart
            .configure_mesh()
            .max_light_lines(0)
            .bold_line_style(RGBColor(230, 230, 230))
            .label_style(("sans-serif", 15))
            .x_label_formatter(&|&time| utc(time).split('T').take(1).collect())
            .y_label_formatter(&|days| format!("{days}"))
            .x_desc("departure (UTC)")
            .y_desc("time of flight (days)")
            .draw()?;
        plot.draw(
            &mut chart,
            "arrival v∞ (km/s)",
            V_INF_COLOUR,
            &levels(least_v_inf, 1.2),
            |cell| cell.v_inf,
        )?;
        plot.draw(
            &mut chart,
            "launch C3 (km²/s²)",
            C3_COLOUR,
            &levels(cheapest.c3, 1.27),
            |cell| cell.c3,
        )?;
        for (at, level, colour) in &plot.labels {
            let style = ("sans-serif", 14)
                .into_font()
                .color(colour)
                .pos(Pos::new(HPos::Center, VPos::Center));
            let label = EmptyElement::at(plot.place(*at))
                + Rectangle::new([(-13, -7), (13, 7)], WHITE.filled())
                + Text::new(level.to_string(), (0, 0), style);
            chart.plotting_area().draw(&label)?;
        }
        chart
            .draw_series([Cross::new(
                (cheapest.departure, cheapest.tof_days),
                5,
                BLACK.stroke_width(2),
            )])?
            .label(format!("least C3, {:.2}", cheapest.c3))
            .legend(|(x, y)| Cross::new((x + 10, y), 5, BLACK.stroke_width(2)));
        let mut legend = chart.configure_series_labels();
        legend
            .position(SeriesLabelPosition::UpperLeft)
            .label_font(("sans-serif", 15));
        legend.background_style(WHITE).border_style(BLACK).draw()?;
        root.present()?;
    }
    Ok(text)
}

/// Rising from just above `least`, each rounded up to two figures.
fn levels(least: f64, ratio: f64) -> Vec<f64> {
    let level = |step: usize| {
        let value = 1.04 * least.max(0.1) * ratio.powi(step as i32);
        let digits = 1 - value.log10().floor() as i32;
        let rounded = (value * 10f64.powi(digits)).ceil();
        if digits > 0 {
            rounded / 10f64.powi(digits)
        } else {
            rounded * 10f64.powi(-digits)
        }
    };
    (0..LEVELS).map(level).collect()
}

struct Contours {
    /// By flight time, then by departure.
    cells: Vec<Cell>,
    size: [usize; 2],
    /// Where, as shares of the plot's sides, each label goes.
    labels: Vec<([f64; 2], f64, RGBColor)>,
}

impl Contours {
    fn place(&self, [across, up]: [f64; 2]) -> (f64, f64) {
        let (first, last) = (self.cells[0], self.cells[self.cells.len() - 1]);
        (
            first.departure + across * (last.departure - first.departure),
            first.tof_days + up * (last.tof_days - first.tof_days),
        )
    }

    fn draw(
        &mut self,
        chart: &mut Chart<'_, '_>,
        name: &str,
        colour: RGBColor,
        levels: &[f64],
        value: fn(&Cell) -> f64,
    ) -> Result<()> {
        let values: Vec<f64> = self
            .cells
            .iter()
            .map(|cell| value(cell).min(1e30))
            .collect();
        let mut paths = Vec::new();
        for line in ContourBuilder::new(self.size[0], self.size[1], true).lines(&values, levels)? {
            for ring in line.geometry() {
                // Samples sit at half-integers, and rings are closed along a border outside them.
                let share = |at: f64, axis: usize| (at - 0.5) / (self.size[axis] - 1) as f64;
                let points: Vec<_> = ring
                    .coords()
                    .map(|at| [share(at.x, 0), share(at.y, 1)])
                    .collect();
                for run in
                    points.split(|point| point.iter().any(|share| !(0.0..=1.0).contains(share)))
                {
                    self.label(run, line.threshold(), colour);
                    paths.push(
                        run.iter()
                            .map(|&point| self.place(point))
                            .collect::<Vec<_>>(),
                    );
                }
            }
        }
        chart
            .draw_series(
                paths
                    .into_iter()
                    .filter(|path| path.len() > 1)
                    .map(|path| PathElement::new(path, colour)),
            )?
            .label(name)
            .legend(move |(x, y)| PathElement::new([(x, y), (x + 20, y)], colour));
        Ok(())
    }

    /// Labels a run that is long enough, where it is furthest from the border and other labels.
    fn label(&mut self, run: &[[f64; 2]], level: f64, colour: RGBColor) {
        let apart = |a: &[f64; 2], b: &[f64; 2]| (a[0] - b[0]).hypot(a[1] - b[1]);
        let room = |point: &[f64; 2]| {
            let to_border = point.iter().map(|share| 2.0 * share.min(1.0 - share));
            to_border
                .chain(self.labels.iter().map(|label| apart(&label.0, point)))
                .fold(1.0, f64::min)
        };
        let length: f64 = run.windows(2).map(|pair| apart(&pair[0], &pair[1])).sum();
        let best = run.iter().max_by(|a, b| room(a).total_cmp(&room(b)));
        if let Some(&point) = best.filter(|point| length > 0.12 && room(point) > 0.03) {
            self.labels.push((point, level, colour));
        }
    }
}
