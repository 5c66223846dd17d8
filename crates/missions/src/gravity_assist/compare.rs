//! A mission beside one that was flown.

use std::fmt::Write;

use periapse_optim::Problem;
use serde_json::json;

use super::report::events_json;
use super::{Tour, Trajectory};
use crate::mission::Family;
use crate::options::{Found, Job};
use crate::{FrontPoint, Report, Result};

/// Any mission, with the events of another added to its reports.
pub(super) struct Compared {
    own: Box<dyn Family>,
    name: String,
    flown: Trajectory,
}

impl Compared {
    /// `flown` has fixed dates.
    pub fn new(own: Box<dyn Family>, name: &str, flown: &Tour) -> Result<Self> {
        Ok(Self {
            own,
            name: name.to_owned(),
            flown: flown.fly(flown.bounds().lower())?,
        })
    }
}

impl Family for Compared {
    fn problem(&self) -> &dyn Problem {
        self.own.problem()
    }

    fn objective(&self, x: &[f64]) -> Result<f64> {
        self.own.objective(x)
    }

    fn solve(&self, job: &mut Job<'_>) -> Result<Found> {
        self.own.solve(job)
    }

    fn report(&self, x: &[f64]) -> Result<Report> {
        let Self { name, flown, .. } = self;
        let mut report = self.own.report(x)?;
        let (dv, days) = (flown.total_dv(), flown.duration_days());
        let _ = writeln!(
            report.summary,
            "compare    {dv:.4} km/s in {days:.1} days on the dates of {name}"
        );
        let fields = json!({"name": name, "total_dv_km_s": dv, "duration_days": days, "events": events_json(&flown.events)});
        report.set("flown", fields);
        Ok(report)
    }

    fn describe_front(&self, front: &[FrontPoint], report: &mut Report) -> Result<()> {
        self.own.describe_front(front, report)
    }
}
