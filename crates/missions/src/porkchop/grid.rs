//! A solved porkchop.

use std::io::{self, Write};

use periapse_astro_core::constants::DAY;
use periapse_astro_core::time::{format_utc, from_seconds_past_j2000};
use periapse_astro_core::{Epoch, State, Vector3, frame};
use periapse_lambert::Transfer;

use super::plan::Porkchop;
use crate::Result;

/// The transfer at one point of a [`Grid`].
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Cell {
    departure: f64,
    /// Time of flight.
    pub tof_days: f64,
    /// Squared launch excess speed, km²/s². Infinite where there is no arc.
    pub c3: f64,
    /// Arrival excess speed, km/s. Infinite where there is no arc.
    pub arrival_v_inf: f64,
}

impl Cell {
    /// When it leaves.
    pub fn departure(&self) -> Epoch {
        epoch(self.departure)
    }

    /// When it arrives.
    pub fn arrival(&self) -> Epoch {
        epoch(self.departure + self.tof_days * DAY)
    }
}

/// Every time of a grid was checked before it was solved.
fn epoch(time: f64) -> Epoch {
    from_seconds_past_j2000(time).unwrap_or_default()
}

/// The transfers of a [`Porkchop`].
#[derive(Clone, Debug)]
pub struct Grid<'a> {
    pub(super) porkchop: Porkchop<'a>,
    pub(super) departures: Vec<f64>,
    pub(super) tofs_days: Vec<f64>,
    pub(super) values: Vec<[f64; 2]>,
}

impl Grid<'_> {
    /// The numbers of departures and of flight times.
    pub fn points(&self) -> [usize; 2] {
        self.porkchop.points
    }

    /// The cell at these indices, if they are in the grid.
    pub fn cell(&self, departure: usize, tof: usize) -> Option<Cell> {
        let (&time, &tof_days) = (self.departures.get(departure)?, self.tofs_days.get(tof)?);
        let [c3, arrival_v_inf] = self.values[departure * self.tofs_days.len() + tof];
        Some(Cell {
            departure: time,
            tof_days,
            c3,
            arrival_v_inf,
        })
    }

    /// Every cell, by departure and then by flight time.
    pub fn cells(&self) -> impl Iterator<Item = Cell> {
        let rows = self.tofs_days.len();
        (0..self.values.len()).filter_map(move |index| self.cell(index / rows, index % rows))
    }

    /// The cell with an arc at which `measure` is least.
    pub fn least(&self, measure: impl Fn(&Cell) -> f64) -> Option<Cell> {
        let solved = self.cells().filter(|cell| cell.c3.is_finite());
        solved.min_by(|a, b| measure(a).total_cmp(&measure(b)))
    }

    /// A cell's excess velocities at launch and on arrival, in the axes of the ephemerides.
    pub fn excess_velocities(&self, cell: &Cell) -> Result<[Vector3<f64>; 2]> {
        let tof = cell.tof_days * DAY;
        let from = self.porkchop.from.state_at(cell.departure)?;
        let to = self.porkchop.to.state_at(cell.departure + tof)?;
        let arc = self
            .porkchop
            .solver
            .solve(&Transfer::new(from.r, to.r, tof))?;
        Ok([arc.v1 - from.v, arc.v2 - to.v])
    }

    /// The right ascension and declination of a cell's launch asymptote, in Earth's equatorial axes
    /// of J2000. The ephemerides must be ecliptic, as the built-in ones are.
    pub fn launch_asymptote(&self, cell: &Cell) -> Result<(f64, f64)> {
        let [launch, _] = self.excess_velocities(cell)?;
        Ok(frame::right_ascension_declination(
            &frame::ecliptic_to_equatorial(&launch),
        )?)
    }

    /// Writes a row for each cell. One with no arc has empty fields.
    pub fn write_csv(&self, out: impl Write) -> io::Result<()> {
        let mut out = io::BufWriter::new(out);
        writeln!(out, "departure_utc,tof_days,c3_km2_s2,v_inf_km_s")?;
        let columns = self.values.chunks(self.tofs_days.len());
        for (&departure, column) in self.departures.iter().zip(columns) {
            let date = format_utc(epoch(departure));
            for (days, [c3, v_inf]) in self.tofs_days.iter().zip(column) {
                if c3.is_finite() {
                    writeln!(out, "{date},{days:.5},{c3:.5},{v_inf:.5}")?;
                } else {
                    writeln!(out, "{date},{days:.5},,")?;
                }
            }
        }
        out.flush()
    }
}

impl<'a> Porkchop<'a> {
    /// Solves every transfer, on SIMD lanes.
    ///
    /// # Errors
    /// A grid or a range that is empty or too large, dates outside an ephemeris, or a moon.
    pub fn solve(self) -> Result<Grid<'a>> {
        self.check()?;
        let [columns, rows] = self.points;
        let departures = evenly(self.window.start, self.window.end, columns);
        let tofs_days = evenly(*self.tof_days.start(), *self.tof_days.end(), rows);
        let mut values = Vec::with_capacity(columns * rows);
        let (mut targets, mut arcs) = (vec![State::default(); rows], vec![None; rows]);
        for &departure in &departures {
            let start = self.from.state_at(departure)?;
            let arrivals: Vec<_> = tofs_days
                .iter()
                .map(|days| departure + days * DAY)
                .collect();
            self.to.states_unchecked(&arrivals, &mut targets);
            let transfer =
                |(target, days): (&State, &f64)| Transfer::new(start.r, target.r, days * DAY);
            let transfers: Vec<_> = targets.iter().zip(&tofs_days).map(transfer).collect();
            self.solver.solve_batch(&transfers, &mut arcs)?;
            values.extend(arcs.iter().zip(&targets).map(|(arc, target)| match arc {
                Some(arc) => [
                    (arc.v1 - start.v).norm_squared(),
                    (arc.v2 - target.v).norm(),
                ],
                None => [f64::INFINITY; 2],
            }));
        }
        Ok(Grid {
            porkchop: self,
            departures,
            tofs_days,
            values,
        })
    }
}

fn evenly(first: f64, last: f64, count: usize) -> Vec<f64> {
    let at = |index: usize| first + (last - first) * index as f64 / (count - 1) as f64;
    (0..count).map(|index| at(index).min(last)).collect()
}
