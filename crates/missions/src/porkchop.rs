//! Launch energy and arrival speed over a grid of departure dates and flight times.

use std::ops::RangeInclusive;

use periapse_astro_core::constants::DAY;
use periapse_astro_core::ephemeris::Ephemeris;
use periapse_astro_core::time::Span;
use periapse_astro_core::{State, check};
use periapse_lambert::{Izzo, Transfer};

use crate::Result;

/// 400 MB of results.
const MAX_CELLS: f64 = 25e6;

/// The transfer at one point of a [`Porkchop`].
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Cell {
    /// Departure, in TDB seconds past J2000.
    pub departure: f64,
    /// Time of flight.
    pub tof_days: f64,
    /// Squared launch excess speed, km²/s². Infinite where there is no arc.
    pub c3: f64,
    /// Arrival excess speed, km/s. Infinite where there is no arc.
    pub v_inf: f64,
}

/// Direct transfers between two bodies, on an even grid.
#[derive(Clone, Debug, PartialEq)]
pub struct Porkchop {
    departures: Vec<f64>,
    tofs_days: Vec<f64>,
    values: Vec<[f64; 2]>,
}

impl Porkchop {
    /// Solves `points` departures by flight times, ends included. `solver` gives the centre, the
    /// direction and the branch.
    pub fn new(
        solver: Izzo,
        [from, to]: [&dyn Ephemeris; 2],
        departures: Span,
        tof_days: RangeInclusive<f64>,
        points: [usize; 2],
    ) -> Result<Self> {
        let (shortest, longest) = tof_days.into_inner();
        check::positive("the shortest flight time", shortest)?;
        check::that(
            longest > shortest,
            "the longest flight time",
            longest,
            "above the shortest",
        )?;
        check::positive(
            "the time in seconds from the first departure to the last",
            departures.end - departures.start,
        )?;
        let [columns, rows] = points.map(|count| count as f64);
        check::that(
            columns.min(rows) >= 2.0,
            "a side of the grid",
            columns.min(rows),
            "at least 2",
        )?;
        check::that(
            columns * rows <= MAX_CELLS,
            "the size of the grid",
            columns * rows,
            "at most 25 million",
        )?;
        to.span().check(departures.start + shortest * DAY)?;
        to.span().check(departures.end + longest * DAY)?;

        let mut grid = Self {
            departures: evenly(departures.start, departures.end, points[0]),
            tofs_days: evenly(shortest, longest, points[1]),
            values: Vec::with_capacity(points[0] * points[1]),
        };
        let (mut targets, mut arcs) = (vec![State::default(); points[1]], vec![None; points[1]]);
        for &departure in &grid.departures {
            let start = from.state_at(departure)?;
            let arrivals: Vec<_> = grid
                .tofs_days
                .iter()
                .map(|days| departure + days * DAY)
                .collect();
            to.states_unchecked(&arrivals, &mut targets);
            let transfer =
                |(target, days): (&State, &f64)| Transfer::new(start.r, target.r, days * DAY);
            let transfers: Vec<_> = targets.iter().zip(&grid.tofs_days).map(transfer).collect();
            solver.solve_batch(&transfers, &mut arcs)?;
            grid.values
                .extend(arcs.iter().zip(&targets).map(|(arc, target)| match arc {
                    Some(arc) => [
                        (arc.v1 - start.v).norm_squared(),
                        (arc.v2 - target.v).norm(),
                    ],
                    None => [f64::INFINITY; 2],
                }));
        }
        Ok(grid)
    }

    /// The numbers of departures and of flight times.
    pub fn points(&self) -> [usize; 2] {
        [self.departures.len(), self.tofs_days.len()]
    }

    /// The cell at these indices, if they are in the grid.
    pub fn cell(&self, departure: usize, tof: usize) -> Option<Cell> {
        let (&time, &tof_days) = (self.departures.get(departure)?, self.tofs_days.get(tof)?);
        let [c3, v_inf] = self.values[departure * self.tofs_days.len() + tof];
        Some(Cell {
            departure: time,
            tof_days,
            c3,
            v_inf,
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
}

fn evenly(first: f64, last: f64, count: usize) -> Vec<f64> {
    let at = |index: usize| first + (last - first) * index as f64 / (count - 1) as f64;
    (0..count).map(|index| at(index).min(last)).collect()
}
