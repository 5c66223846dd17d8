//! Low thrust out to a given distance from the Sun, by any of several routes.
//!
//! Lambert-guided thrusting gives each route's front of Δv against duration. One point of those is
//! then improved on Sims-Flanagan legs, and corrected to fly under continuous thrust.

mod figures;
pub(crate) mod file;
mod guided;
mod improve;
mod route;
mod transcription;
mod verify;

use std::fmt::Write;

use periapse_optim::Problem;
use serde_json::{Value, json};

use crate::family::Family;
use crate::figure::Scene;
use crate::patched::{Trajectory, figures::scenes};
use crate::search::choice::Choice;
use crate::search::job::{Found, Job};
use crate::{Error, FrontPoint, Report, Result};
use route::{Route, Thrusting};
use transcription::Transcription;

struct LowThrust {
    routes: Choice<Route>,
    /// The point that is improved is the cheapest that takes no longer.
    improve_within_days: f64,
}

impl LowThrust {
    /// A point of a front, flown again.
    fn fly_guided(&self, x: &[f64]) -> Result<(&Route, Trajectory)> {
        let (route, x) = self.routes.split(x)?;
        let flown = verify::fly_again(route, &route.guided(x)?, Thrusting::Impulses(1))?;
        Ok((route, flown))
    }

    /// The quickest point, if none is quick enough.
    fn chosen<'a>(&self, front: &'a [FrontPoint]) -> Option<&'a FrontPoint> {
        let rank = |point: &FrontPoint| {
            (
                (point.objectives[1] - self.improve_within_days).max(0.0),
                point.objectives[0],
            )
        };
        front.iter().min_by(|a, b| {
            rank(a)
                .partial_cmp(&rank(b))
                .unwrap_or(std::cmp::Ordering::Equal)
        })
    }
}

impl Family for LowThrust {
    type Solution = Report;

    fn problem(&self) -> &dyn Problem {
        &self.routes
    }

    fn objective(&self, x: &[f64]) -> Result<f64> {
        let (route, x) = self.routes.split(x)?;
        Ok(route.dv(&route.guided(x)?))
    }

    fn solve(&self, job: &mut Job<'_>) -> Result<Found> {
        job.require_budget(self.routes.options.len() as u64)?;
        let mut front = Vec::new();
        for (index, route) in self.routes.options.iter().enumerate() {
            if job.is_over() {
                break;
            }
            let share = job.budget() / self.routes.options.len() as u64;
            let found = job.stage(route, share)?.front;
            let feasible = found.iter().filter(|point| point.is_feasible());
            let points = feasible.map(|point| self.routes.join(index, point));
            front.extend(points.filter(|point| self.can_fly(&point.x)));
        }
        let none = || {
            Error::Point("the engine reached the target on no route: search for longer".to_owned())
        };
        let chosen = &self.chosen(&front).ok_or_else(none)?.x;
        let (route, x) = self.routes.split(chosen)?;
        let improved = improve::improve(route, &route.guided(x)?, || job.is_cut_short())?;
        Ok(Found {
            x: [&chosen[..1], &improved].concat(),
            front,
        })
    }

    fn report(&self, solution: &Report) -> Result<Report> {
        Ok(solution.clone())
    }

    fn verify(&self, x: &[f64]) -> Result<Report> {
        let (route, variables) = self.routes.pick(x)?;
        let voyage = Transcription::new(route).voyage(variables)?;
        let trajectory = verify::fly_again(route, &voyage, Thrusting::Continuous)?;
        let mut report = trajectory.report(&route.plan)?;
        let propellant = voyage.launch_mass - route.final_mass;
        let _ = writeln!(
            report.summary,
            "engine     {:.4} km/s of continuous thrust burns {propellant:.1} of {:.1} kg",
            trajectory.objective, voyage.launch_mass,
        );
        report.set("launch_mass_kg", voyage.launch_mass);
        report.set("propellant_kg", propellant);
        report.add_file("throttle.csv", voyage.throttle_csv());
        report.plots.extend(figures::plots(route, &voyage));
        report.name_objective("engine Δv", "km/s");
        report.name_objective("duration", "days");
        Ok(report)
    }

    fn can_fly(&self, x: &[f64]) -> bool {
        (self.fly_guided(x)).is_ok_and(|(_, flown)| flown.verification.passed())
    }

    fn front_scenes(&self, points: &[&[f64]]) -> Vec<Option<Scene>> {
        let fly = |x: &&[f64]| {
            let (route, flown) = self.fly_guided(x).ok()?;
            Some((&route.plan, flown))
        };
        scenes(&points.iter().map(fly).collect::<Vec<_>>())
    }

    fn group_of(&self, x: &[f64]) -> String {
        (self.routes.pick(x)).map_or(String::new(), |(route, _)| route.plan.route())
    }

    fn describe_front(&self, front: &[FrontPoint], report: &mut Report) -> Result<()> {
        let mut routes = Vec::new();
        let describe = |point: &FrontPoint| {
            format!(
                "{:.2} km/s in {:.0} days",
                point.objectives[0], point.objectives[1]
            )
        };
        for (index, route) in self.routes.options.iter().enumerate() {
            let points: Vec<_> = front
                .iter()
                .filter(|point| point.x[0] == index as f64)
                .collect();
            let flybys: Vec<_> = route
                .plan
                .flyby_legs()
                .iter()
                .map(|leg| leg.to.name.as_str())
                .collect();
            let ends = points
                .first()
                .zip(points.last())
                .map(|(first, last)| format!(", {} to {}", describe(first), describe(last)));
            let _ = writeln!(
                report.summary,
                "front {index}    [{}]: {} points{}",
                flybys.join(", "),
                points.len(),
                ends.unwrap_or_default()
            );
            routes.push(json!({"flybys": flybys, "points": points.len()}));
        }
        if let Some(point) = self.chosen(front) {
            let _ = writeln!(
                report.summary,
                "improved   from {} on front {}",
                describe(point),
                point.x[0]
            );
            report.set("guided_dv_km_s", point.objectives[0]);
        }
        report.set("routes", Value::from(routes));
        Ok(())
    }
}
