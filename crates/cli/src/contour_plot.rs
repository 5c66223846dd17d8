//! A porkchop as labelled contours.

use anyhow::Result;
use contour::ContourBuilder;
use periapse_astro_core::time::seconds_past_j2000;
use periapse_missions::figure::{Plot, Style};
use periapse_missions::porkchop::{Cell, Grid};

/// A finer grid is thinned to this many points a side, which is finer than a line is wide.
const MAX_POINTS: usize = 400;
const LEVELS: usize = 7;

pub fn plot(grid: &Grid<'_>, title: &str, cheapest: &Cell, slowest: &Cell) -> Result<Plot> {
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
        labels: Vec::new(),
    };
    let mut plot = Plot::new(
        "porkchop",
        title,
        ["departure", "UTC"],
        ["time of flight", "days"],
    );
    plot.x.dated = true;
    let border = [[0.0, 0.0], [1.0, 0.0], [1.0, 1.0], [0.0, 1.0], [0.0, 0.0]];
    plot = plot.with(
        "",
        Style::Guide,
        border.map(|corner| contours.place(corner)),
    );
    let (c3s, speeds) = (
        levels(cheapest.c3, 1.27),
        levels(slowest.arrival_v_inf, 1.2),
    );
    plot = contours.draw(plot, "launch C3 (km²/s²)", &c3s, |cell| cell.c3)?;
    plot = contours.draw(plot, "arrival v∞ (km/s)", &speeds, |cell| {
        cell.arrival_v_inf
    })?;
    for (name, cell) in [("least C3", cheapest), ("least v∞", slowest)] {
        plot = plot.with(name, Style::Labelled, [place_of(cell)]);
    }
    Ok(plot)
}

fn place_of(cell: &Cell) -> [f64; 2] {
    [seconds_past_j2000(cell.departure()), cell.tof_days]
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
    labels: Vec<[f64; 2]>,
}

impl Contours {
    fn place(&self, [across, up]: [f64; 2]) -> [f64; 2] {
        let [first, last] = [0, self.cells.len() - 1].map(|index| place_of(&self.cells[index]));
        [
            first[0] + across * (last[0] - first[0]),
            first[1] + up * (last[1] - first[1]),
        ]
    }

    fn draw(
        &mut self,
        mut plot: Plot,
        name: &str,
        levels: &[f64],
        value: fn(&Cell) -> f64,
    ) -> Result<Plot> {
        let values: Vec<f64> = self
            .cells
            .iter()
            .map(|cell| value(cell).min(1e30))
            .collect();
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
