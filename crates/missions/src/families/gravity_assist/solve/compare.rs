//! A mission beside one that was flown.

use std::fmt::Write;

use periapse_optim::Problem;
use serde_json::json;

use crate::family::Family;
use crate::figure::{Role, Scene, Style};
use crate::patched::Trajectory;
use crate::patched::report::events_json;
use crate::search::job::{Found, Job};
use crate::{FrontPoint, Report, Result};

/// Any mission, with the events of another added to its reports.
pub(crate) struct Compared<F> {
    own: F,
    name: String,
    flown: Trajectory,
}

impl<F> Compared<F> {
    pub fn new(own: F, name: &str, flown: Trajectory) -> Self {
        Self {
            own,
            name: name.to_owned(),
            flown,
        }
    }

    fn overlay(&self, scene: Scene) -> Scene {
        scene.with(&self.name, Role::Reference, self.flown.track())
    }
}

impl<F: Family> Family for Compared<F> {
    type Solution = F::Solution;

    fn problem(&self) -> &dyn Problem {
        self.own.problem()
    }

    fn model(&self) -> Option<&dyn std::any::Any> {
        self.own.model()
    }

    fn fingerprint(&self, x: &[f64]) -> f64 {
        self.own.fingerprint(x)
    }

    fn objective(&self, x: &[f64]) -> Result<f64> {
        self.own.objective(x)
    }

    fn maximises(&self) -> bool {
        self.own.maximises()
    }

    fn solve(&self, job: &mut Job<'_>) -> Result<Found> {
        self.own.solve(job)
    }

    fn verify(&self, x: &[f64]) -> Result<F::Solution> {
        self.own.verify(x)
    }

    fn report(&self, solution: &F::Solution) -> Result<Report> {
        let Self { name, flown, .. } = self;
        let mut report = self.own.report(solution)?;
        let (dv, days) = (flown.total_dv(), flown.duration_days());
        let _ = writeln!(
            report.summary,
            "compare    {dv:.4} km/s in {days:.1} days on the dates of {name}"
        );
        let fields = json!({"name": name, "total_dv_km_s": dv, "duration_days": days, "events": events_json(&flown.events)});
        report.set("flown", fields);
        report.scene = report.scene.take().map(|scene| self.overlay(scene));
        if let Some(map) = report.plots.first_mut() {
            let path = flown.track().map(|[_, x, y, _]| [x, y]);
            *map = std::mem::take(map).with(name, Style::Line, path);
        }
        Ok(report)
    }

    fn can_fly(&self, x: &[f64]) -> bool {
        self.own.can_fly(x)
    }

    fn front_scenes(&self, points: &[&[f64]]) -> Vec<Option<Scene>> {
        let scenes = self.own.front_scenes(points).into_iter();
        scenes.map(|scene| Some(self.overlay(scene?))).collect()
    }

    fn group_of(&self, x: &[f64]) -> String {
        self.own.group_of(x)
    }

    fn describe_front(&self, front: &[FrontPoint], report: &mut Report) -> Result<()> {
        self.own.describe_front(front, report)
    }
}
