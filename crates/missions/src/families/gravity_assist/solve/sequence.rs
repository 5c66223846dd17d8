//! The search for a flyby sequence.

use std::fmt::Write;

use periapse_astro_core::time;
use periapse_optim::Problem;
use serde_json::{Value, json};

use super::halving;
use crate::error::Part;
use crate::families::gravity_assist::problem::Tour;
use crate::families::gravity_assist::report;
use crate::families::gravity_assist::solution::Route;
use crate::family::Family;
use crate::figure::Scene;
use crate::patched::{Leg, Plan, figures};
use crate::search::choice::Choice;
use crate::search::job::{Found, Job};
use crate::{Error, FrontPoint, Report, Result};

const MAX_SEQUENCES: usize = 20_000;

/// Every sequence of up to so many flybys, each as a tour: a scenario's `[sequence]`. Run it with
/// [`solve`](crate::solve), whose result ranks the best ten as its `front`.
#[derive(Debug)]
pub struct Sequences(Choice<Tour>);

impl Sequences {
    /// The last leg of `template` is to the destination, and each other one to a body that may be
    /// flown by, any number of times.
    ///
    /// # Errors
    /// [`Error::Plan`] for over 20,000 sequences, two objectives, or a route that breaks a rule.
    pub fn new(template: &Plan, max_flybys: u32) -> Result<Self> {
        let refuse = |message: String| Error::Plan {
            part: Part::Leg(0),
            message,
        };
        let Some((last, choices)) = template.legs.split_last() else {
            return Err(refuse("there is no destination".to_owned()));
        };
        if template.trade_against_duration {
            return Err(refuse(
                "sequences are ranked by one cost, so it cannot be traded".to_owned(),
            ));
        }
        let mut routes = vec![Vec::new()];
        let mut next = 0;
        while routes
            .get(next)
            .is_some_and(|route| route.len() < max_flybys as usize)
        {
            for choice in choices {
                routes.push([&routes[next][..], &[choice]].concat());
            }
            next += 1;
            if routes.len() > MAX_SEQUENCES || max_flybys > 20 {
                let message =
                    format!("there are over {MAX_SEQUENCES} sequences, or over 20 flybys");
                return Err(refuse(message + ": allow fewer bodies or flybys"));
            }
        }
        let fits = |route: &Vec<&Leg>| {
            let shortest: f64 = route
                .iter()
                .chain([&last])
                .map(|leg| leg.tof_days.start())
                .sum();
            route.is_empty()
                || template
                    .limits
                    .max_duration_days
                    .is_none_or(|limit| shortest <= limit)
        };
        let tour = |route: Vec<&Leg>| {
            let legs = route.into_iter().chain([last]).cloned().collect();
            Tour::new(Plan {
                legs,
                ..template.clone()
            })
        };
        let tours: Vec<Tour> = routes
            .into_iter()
            .filter(fits)
            .map(tour)
            .collect::<Result<_>>()?;
        Ok(Self(Choice::new(tours, 1)?))
    }
}

impl Family for Sequences {
    type Solution = Route;

    fn problem(&self) -> &dyn Problem {
        &self.0
    }

    fn fingerprint(&self, x: &[f64]) -> f64 {
        (self.0.split(x)).map_or(f64::NAN, |(tour, x)| tour.fingerprint(x))
    }

    fn objective(&self, x: &[f64]) -> Result<f64> {
        self.0.split(x).and_then(|(tour, x)| tour.objective(x))
    }

    fn solve(&self, job: &mut Job<'_>) -> Result<Found> {
        job.require_budget(1)?;
        let field = halving::run(&self.0.options, job)?;
        let found = field
            .iter()
            .filter_map(|(index, best)| Some(self.0.join(*index, best.as_ref()?)));
        let front: Vec<_> = found.take(halving::RANKED).collect();
        let best = front
            .iter()
            .find(|point| self.can_fly(&point.x))
            .or(front.first());
        let best = best.ok_or_else(|| Error::Point("no sequence has a finite cost".to_owned()))?;
        Ok(Found {
            x: best.x.clone(),
            front,
        })
    }

    fn verify(&self, x: &[f64]) -> Result<Route> {
        let (tour, x) = self.0.split(x)?;
        Ok(Route {
            plan: tour.plan().clone(),
            trajectory: tour.fly(x)?,
        })
    }

    fn report(&self, route: &Route) -> Result<Report> {
        report::of_tour(&route.plan, &route.trajectory)
    }

    fn front_scenes(&self, points: &[&[f64]]) -> Vec<Option<Scene>> {
        let fly = |x: &&[f64]| {
            let (tour, x) = self.0.split(x).ok()?;
            Some((tour.plan(), tour.fly(x).ok()?))
        };
        figures::scenes(&points.iter().map(fly).collect::<Vec<_>>())
    }

    fn group_of(&self, x: &[f64]) -> String {
        (self.0.split(x)).map_or(String::new(), |(tour, _)| tour.plan().route())
    }

    fn describe_front(&self, front: &[FrontPoint], report: &mut Report) -> Result<()> {
        let mut table = format!(
            "{:>12}  {:<12}{:>6}  sequence\n",
            "objective", "launch", "days"
        );
        let mut ranking = Vec::new();
        for point in front {
            let flown = self
                .0
                .split(&point.x)
                .and_then(|(tour, x)| tour.describe(x))?;
            let bodies: Vec<_> = flown
                .events
                .iter()
                .filter_map(|event| event.body.as_deref())
                .collect();
            let (launch, days) = (
                time::format_utc(flown.events[0].epoch),
                flown.duration_days(),
            );
            let _ = writeln!(
                table,
                "{:12.4}  {launch:<11.10} {days:6.0}  {}",
                flown.objective,
                bodies.join(", ")
            );
            ranking.push(json!({"bodies": bodies, "objective": flown.objective, "launch_utc": launch, "duration_days": days}));
        }
        report.summary = format!("{table}\n{}", report.summary);
        report.set("sequences", Value::from(ranking));
        Ok(())
    }
}
