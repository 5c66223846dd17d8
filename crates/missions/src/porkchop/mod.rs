//! Launch energy and arrival speed over a grid of departure dates and flight times.
//!
//! ```
//! use periapse_missions::astro_core::time::{Span, format_utc, parse_date};
//! use periapse_missions::astro_core::{Body, ephemeris::MeanElements};
//! use periapse_missions::porkchop::Porkchop;
//!
//! let earth = MeanElements::jpl_1800_2050(Body::EARTH)?;
//! let mars = MeanElements::jpl_1800_2050(Body::MARS)?;
//! let window = Span::between(parse_date("2020-04-01")?, parse_date("2020-11-01")?);
//! let grid = Porkchop::new(&earth, &mars, window, 100.0..=450.0).solve()?;
//! let best = grid.least(|cell| cell.c3).expect("some arc joins them");
//! assert!(format_utc(best.departure()).starts_with("2020-07"));
//! # Ok::<(), periapse_missions::Error>(())
//! ```

mod grid;

use std::fmt;
use std::ops::RangeInclusive;

use periapse_astro_core::constants::DAY;
use periapse_astro_core::ephemeris::Ephemeris;
use periapse_astro_core::time::{Span, from_seconds_past_j2000};
use periapse_astro_core::{Body, State, check};
use periapse_lambert::{Izzo, Transfer};

use crate::bodies::check_orbits_the_sun;
use crate::error::Part;
use crate::{Error, Result};
pub use grid::{Cell, Grid};

/// 400 MB of results.
const MAX_CELLS: f64 = 25e6;

/// Direct transfers between two bodies, to be solved on an even grid.
#[derive(Clone)]
pub struct Porkchop<'a> {
    from: &'a dyn Ephemeris,
    to: &'a dyn Ephemeris,
    window: Span,
    tof_days: RangeInclusive<f64>,
    points: [usize; 2],
    solver: Izzo,
}

impl<'a> Porkchop<'a> {
    /// Departures within `window`, by prograde arcs of less than a revolution about the Sun, on 300
    /// by 300 points.
    pub fn new(
        from: &'a dyn Ephemeris,
        to: &'a dyn Ephemeris,
        window: Span,
        tof_days: RangeInclusive<f64>,
    ) -> Self {
        Self {
            from,
            to,
            window,
            tof_days,
            points: [300; 2],
            solver: Izzo::new(Body::SUN.mu),
        }
    }

    /// Sets the numbers of departures and of flight times, ends included.
    #[must_use]
    pub fn points(self, points: [usize; 2]) -> Self {
        Self { points, ..self }
    }

    /// Sets the centre, the direction and the branch of the arcs.
    #[must_use]
    pub fn solver(self, solver: Izzo) -> Self {
        Self { solver, ..self }
    }

    /// Solves every transfer, on SIMD lanes.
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

    fn check(&self) -> Result<()> {
        let (shortest, longest) = self.tof_days.clone().into_inner();
        check::positive("the shortest flight time", shortest)?;
        let rule = "above the shortest";
        check::that(longest > shortest, "the longest flight time", longest, rule)?;
        let [columns, rows] = self.points.map(|count| count as f64);
        let (side, size) = (columns.min(rows), columns * rows);
        check::that(side >= 2.0, "a side of the grid", side, "at least 2")?;
        let rule = "at most 25 million";
        check::that(size <= MAX_CELLS, "the size of the grid", size, rule)?;

        let refuse = |part, message| Error::Plan { part, message };
        let Span { start, end } = self.window;
        if start >= end {
            let message = format!("the window is {}: it must end after it starts", self.window);
            return Err(refuse(Part::Launch, message));
        }
        let after = |days: f64| format!("after {days} days of flight");
        for (part, path, time, what) in [
            (
                Part::Launch,
                self.from,
                start,
                "the first departure".to_owned(),
            ),
            (
                Part::Launch,
                self.from,
                end,
                "the last departure".to_owned(),
            ),
            (
                Part::Arrival,
                self.to,
                start + shortest * DAY,
                format!("the first arrival, {}", after(shortest)),
            ),
            (
                Part::Arrival,
                self.to,
                end + longest * DAY,
                format!("the last arrival, {}", after(longest)),
            ),
        ] {
            (path.span().check(time).and(from_seconds_past_j2000(time)))
                .map_err(|cause| refuse(part, format!("{what}: {cause}")))?;
        }
        let arrivals = Span {
            start: start + shortest * DAY,
            end: end + longest * DAY,
        };
        check_orbits_the_sun("the body of departure", self.from, self.window)
            .map_err(|message| refuse(Part::Launch, message))?;
        check_orbits_the_sun("the body of arrival", self.to, arrivals)
            .map_err(|message| refuse(Part::Arrival, message))
    }
}

impl fmt::Debug for Porkchop<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        (f.debug_struct("Porkchop").field("window", &self.window))
            .field("tof_days", &self.tof_days)
            .field("points", &self.points)
            .finish_non_exhaustive()
    }
}

fn evenly(first: f64, last: f64, count: usize) -> Vec<f64> {
    let at = |index: usize| first + (last - first) * index as f64 / (count - 1) as f64;
    (0..count).map(|index| at(index).min(last)).collect()
}
