//! From a porkchop to its grid.

use periapse_astro_core::constants::DAY;
use periapse_astro_core::{State, Vector3};

use super::cell::{Cell, Values};
use super::column::Column;
use super::grid::Grid;
use super::plan::Porkchop;
use crate::Result;
use crate::bodies::equator_of;

impl<'a> Porkchop<'a> {
    /// Solves every transfer, on SIMD lanes.
    ///
    /// # Errors
    /// A grid or a range that is empty or too large, dates outside an ephemeris, or a moon.
    pub fn solve(self) -> Result<Grid<'a>> {
        self.check()?;
        let [columns, rows] = self.points;
        let heights = match self.arrivals() {
            Some(dates) => evenly(dates.start, dates.end, rows),
            None => evenly(*self.tof_days.start(), *self.tof_days.end(), rows),
        };
        let name = self.plan.map_or("Earth", |plan| &plan.from.name);
        let mut grid = Grid {
            departures: evenly(self.window.start, self.window.end, columns),
            heights,
            equator: equator_of(name, self.window.start),
            values: Vec::with_capacity(columns * rows),
            porkchop: self,
        };
        let (mut targets, mut column) = (vec![State::default(); rows], Column::default());
        for index in 0..columns {
            let departure = grid.departures[index];
            let days: Vec<_> = (0..rows).map(|row| grid.days(departure, row)).collect();
            let arrivals: Vec<_> = days.iter().map(|days| departure + days * DAY).collect();
            grid.porkchop.to.states_unchecked(&arrivals, &mut targets);
            for (number, branch) in grid.porkchop.branches().enumerate() {
                (grid.porkchop).column(departure, &days, &targets, branch, &mut column)?;
                let pole: Vector3<f64> = grid.equator.row(2).transpose();
                let ends = column.arcs.iter().zip(&column.starts).zip(&targets);
                let found = ends.map(|((arc, start), target)| match arc {
                    Some(arc) => Values {
                        c3: (arc.v1 - start.v).norm_squared(),
                        arrival_v_inf: (arc.v2 - target.v).norm(),
                        northward: (arc.v1 - start.v).dot(&pole),
                        branch,
                    },
                    None => Values::NONE,
                });
                if number == 0 {
                    grid.values.extend(found);
                    continue;
                }
                for (row, values) in found.enumerate().filter(|it| it.1.c3.is_finite()) {
                    let [new, old] = [values, grid.values[index * rows + row]]
                        .map(|values| grid.standing(&Cell::new(departure, days[row], values)));
                    if new < old {
                        grid.values[index * rows + row] = values;
                    }
                }
            }
        }
        Ok(grid)
    }

    /// Each branch to try, as in a tour's decision vector; or none, for the solver's own.
    fn branches(&self) -> impl Iterator<Item = Option<u16>> + use<> {
        let revs = self.plan.map_or(0..=0, |plan| plan.legs[0].revs.clone());
        let (first, last) = ((2 * revs.start()).saturating_sub(1), 2 * revs.end());
        (first..=last).map(move |number| (last > 0).then_some(number as u16))
    }
}

fn evenly(first: f64, last: f64, count: usize) -> Vec<f64> {
    let at = |index: usize| first + (last - first) * index as f64 / (count - 1) as f64;
    (0..count).map(|index| at(index).min(last)).collect()
}
