//! Which transfers a porkchop has, and what they cost.

use std::fmt;
use std::ops::RangeInclusive;

use periapse_astro_core::constants::DAY;
use periapse_astro_core::ephemeris::Ephemeris;
use periapse_astro_core::time::{Span, from_seconds_past_j2000};
use periapse_astro_core::{Body, check};
use periapse_lambert::Izzo;

use crate::bodies::check_orbits;
use crate::error::Part;
use crate::patched::{Model, Plan};
use crate::{Error, Result};

/// 800 MB of results.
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
    /// Its launch, arrival, revolutions and limits, if it has more than two paths.
    pub(super) plan: Option<&'a Plan>,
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
            plan: None,
        }
    }

    /// The transfers of a plan of one leg, with its centre, launch, craft and arrival. Each cell has
    /// the best arc of the leg's revolutions. If the leg has dates of arrival, they are the grid's
    /// second axis. From a parking orbit about the centre, each arc leaves along that orbit.
    ///
    /// # Errors
    /// [`Error::Plan`] if the plan breaks a rule, or has another leg or a manoeuvre.
    pub fn of(plan: &'a Plan) -> Result<Self> {
        let ([leg], Model::Mga(_)) = (&plan.legs[..], &plan.model) else {
            return Err(Error::Plan {
                part: Part::Launch,
                message: "a porkchop has one leg, with no manoeuvre".to_owned(),
            });
        };
        let (from, to) = (&*plan.from.ephemeris, &*leg.to.ephemeris);
        let mut porkchop = Self::new(from, to, plan.window, leg.tof_days.clone());
        porkchop.plan = Some(plan);
        porkchop.check()?;
        plan.check()?;
        Ok(porkchop.solver(Izzo::new(plan.centre_mu).direction(plan.direction(0)?)))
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

    /// The dates of arrival, if they are the second axis.
    pub(super) fn arrivals(&self) -> Option<Span> {
        self.plan?.legs[0].arrive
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
        for (part, dates) in [
            (Part::Launch, Some(self.window)),
            (Part::Arrival, self.arrivals()),
        ] {
            if let Some(dates) = dates.filter(|dates| dates.start >= dates.end) {
                let message = format!("the window is {dates}: it must end after it starts");
                return Err(refuse(part, message));
            }
        }
        let Span { start, end } = self.window;
        let arrivals = self.arrivals().unwrap_or(Span {
            start: start + shortest * DAY,
            end: end + longest * DAY,
        });
        let arrival = |which: &str, days: f64| match self.arrivals() {
            Some(_) => format!("the {which} arrival"),
            None => format!("the {which} arrival, after {days} days of flight"),
        };
        for (part, path, time, what) in [
            (Part::Launch, self.from, start, "the first departure".into()),
            (Part::Launch, self.from, end, "the last departure".into()),
            (
                Part::Arrival,
                self.to,
                arrivals.start,
                arrival("first", shortest),
            ),
            (
                Part::Arrival,
                self.to,
                arrivals.end,
                arrival("last", longest),
            ),
        ] {
            (path.span().check(time).and(from_seconds_past_j2000(time)))
                .map_err(|cause| refuse(part, format!("{what}: {cause}")))?;
        }
        if self.plan.is_some() {
            return Ok(());
        }
        check_orbits(Body::SUN, "the body of departure", self.from, self.window)
            .map_err(|message| refuse(Part::Launch, message))?;
        check_orbits(Body::SUN, "the body of arrival", self.to, arrivals)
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
