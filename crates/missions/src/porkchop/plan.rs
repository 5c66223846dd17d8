//! Which transfers a porkchop has.

use std::fmt;
use std::ops::RangeInclusive;

use periapse_astro_core::constants::DAY;
use periapse_astro_core::ephemeris::Ephemeris;
use periapse_astro_core::time::{Span, from_seconds_past_j2000};
use periapse_astro_core::{Body, check};
use periapse_lambert::Izzo;

use crate::bodies::check_orbits_the_sun;
use crate::error::Part;
use crate::{Error, Result};

/// 400 MB of results.
const MAX_CELLS: f64 = 25e6;

/// Direct transfers between two bodies, to be solved on an even grid.
#[derive(Clone)]
pub struct Porkchop<'a> {
    pub(super) from: &'a dyn Ephemeris,
    pub(super) to: &'a dyn Ephemeris,
    pub(super) window: Span,
    pub(super) tof_days: RangeInclusive<f64>,
    pub(super) points: [usize; 2],
    pub(super) solver: Izzo,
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

    pub(super) fn check(&self) -> Result<()> {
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
