//! A porkchop as labelled contours.

use anyhow::Result;
use contour::ContourBuilder;
use periapse_astro_core::time::seconds_past_j2000;
use periapse_missions::figure::{Plot, Style};
use periapse_missions::porkchop::{Cell, Grid};

use super::summary::{Measure, Notable};

/// A finer grid is thinned to this many points a side, which is finer than a line is wide.
const MAX_POINTS: usize = 400;
const LEVELS: i32 = 7;
/// The levels of Δv, as shares above the least, and of mass, as shares of the most.
const DV_STEPS: [f64; 7] = [0.005, 0.02, 0.05, 0.1, 0.2, 0.35, 0.6];
const MASS_SHARES: [f64; 7] = [0.4, 0.55, 0.7, 0.8, 0.9, 0.95, 0.99];
const DECLINATIONS: [f64; 7] = [-60.0, -45.0, -28.5, 0.0, 28.5, 45.0, 60.0];

pub fn plot(
    grid: &Grid<'_>,
    title: &str,
    by_arrival: bool,
    measures: &[Measure],
    notable: &[Notable],
) -> Result<Plot> {
    let strides = grid.points().map(|count| count.div_ceil(MAX_POINTS));
    let [columns, rows] = [0, 1].map(|axis| (0..grid.points()[axis]).step_by(strides[axis]));
    let size = [columns.len(), rows.len()];
    let cells = rows.flat_map(|row| {
        columns
            .clone()
            .filter_map(move |column| grid.cell(column, row))
    });
    let mut contours = Contours {
        cells: cells.collect(),
        size,
        by_arrival,
        labels: Vec::new(),
    };
    let up = match by_arrival {
        true => ["arrival", "UTC"],
        false => ["time of flight", "days"],
    };
    let mut plot = Plot::new("porkchop", title, ["departure", "UTC"], up);
    (plot.x.dated, plot.y.dated) = (true, by_arrival);
    let border = [[0.0, 0.0], [1.0, 0.0], [1.0, 1.0], [0.0, 1.0], [0.0, 0.0]];
    plot = plot.with(
        "",
        Style::Guide,
        border.map(|corner| contours.place(corner)),
    );
    for &measure in measures {
        let [name, unit, _] = measure.words();
        let name = format!(
            "{}{name} ({unit})",
            if measure == Measure::C3 {
                "launch "
            } else {
                ""
            }
        );
        let values: Vec<_> = contours
            .cells
            .iter()
            .map(|it| measure.at(grid, it))
            .collect();
        let (least, most) = (values.iter()).fold((f64::NAN, f64::NAN), |(least, most), &value| {
            (least.min(value), most.max(value))
        });
        // Where there is no transfer, a value is as bad as can be.
        let (levels, none) = match measure {
            Measure::C3 => (levels(1.04 * least.max(0.1), 1.27), 1e30),
            Measure::VInf => (levels(1.04 * least.max(0.1), 1.2), 1e30),
            Measure::Dv => (
                DV_STEPS
                    .map(|it| rounded(least.max(0.01) * (1.0 + it), 3))
                    .to_vec(),
                1e30,
            ),
            Measure::Declination => (DECLINATIONS.to_vec(), f64::NAN),
            Measure::Mass => (
                MASS_SHARES
                    .map(|it| rounded(most.max(1e-3) * it, 3))
                    .to_vec(),
                -1e30,
            ),
        };
        let values: Vec<_> = (values.iter())
            .map(|&it| if it.is_finite() { it } else { none })
            .collect();
        plot = contours.draw(plot, &name, &levels, &values)?;
    }
    for row in notable.iter().filter(|row| row.key != "period_worst") {
        plot = plot.with(row.name, Style::Labelled, [contours.place_of(&row.cell)]);
    }
    Ok(plot)
}

fn levels(first: f64, ratio: f64) -> Vec<f64> {
    (0..LEVELS)
        .map(|step| rounded(first * ratio.powi(step), 2))
        .collect()
}

/// Rounded up to so many figures.
fn rounded(value: f64, figures: i32) -> f64 {
    let digits = figures - 1 - value.log10().floor() as i32;
    let rounded = (value * 10f64.powi(digits)).ceil();
    if digits > 0 {
        rounded / 10f64.powi(digits)
    } else {
        rounded * 10f64.powi(-digits)
    }
}

struct Contours {
    /// By flight time, then by departure.
    cells: Vec<Cell>,
    size: [usize; 2],
    /// Whether the second axis is the date of arrival.
    by_arrival: bool,
    /// Where, as shares of the plot's sides, each label goes.
    labels: Vec<[f64; 2]>,
}

impl Contours {
    fn place_of(&self, cell: &Cell) -> [f64; 2] {
        let [departure, arrival] = [cell.departure(), cell.arrival()].map(seconds_past_j2000);
        [
            departure,
            if self.by_arrival {
                arrival
            } else {
                cell.tof_days
            },
        ]
    }

    fn place(&self, [across, up]: [f64; 2]) -> [f64; 2] {
        let [first, last] =
            [0, self.cells.len() - 1].map(|index| self.place_of(&self.cells[index]));
        [
            first[0] + across * (last[0] - first[0]),
            first[1] + up * (last[1] - first[1]),
        ]
    }

    fn draw(&mut self, mut plot: Plot, name: &str, levels: &[f64], values: &[f64]) -> Result<Plot> {
        for line in ContourBuilder::new(self.size[0], self.size[1], true).lines(values, levels)? {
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
                    if run.len() > 1 {
                        let label = self.label(run).map(|point| self.place(point));
                        plot = plot
                            .with(
                                name,
                                Style::Line,
                                run.iter().map(|&point| self.place(point)),
                            )
                            .with(&line.threshold().to_string(), Style::Level, label);
                    }
                }
            }
        }
        Ok(plot)
    }

    /// Labels a run that is long enough, where it is furthest from the border and other labels.
    fn label(&mut self, run: &[[f64; 2]]) -> Option<[f64; 2]> {
        let apart = |a: &[f64; 2], b: &[f64; 2]| (a[0] - b[0]).hypot(a[1] - b[1]);
        let room = |point: &[f64; 2]| {
            let to_border = point.iter().map(|share| 2.0 * share.min(1.0 - share));
            to_border
                .chain(self.labels.iter().map(|label| apart(label, point)))
                .fold(1.0, f64::min)
        };
        let length: f64 = run.windows(2).map(|pair| apart(&pair[0], &pair[1])).sum();
        let best = run.iter().max_by(|a, b| room(a).total_cmp(&room(b)));
        let point = *best.filter(|point| length > 0.12 && room(point) > 0.03)?;
        self.labels.push(point);
        Some(point)
    }
}
