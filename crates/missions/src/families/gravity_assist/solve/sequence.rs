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
use crate::patched::{EventKind, Leg, Plan, figures};
use crate::search::choice::Choice;
use crate::search::job::{Found, Job};
use crate::{Error, FrontPoint, Report, Result};

/// Every sequence of up to so many flybys, each as a tour: a scenario's `[sequence]`. Run it with
/// [`solve`](crate::solve), whose result ranks the best ten as its `front`.
#[derive(Debug)]
pub struct Sequences(Choice<Tour>);

impl Sequences {
    /// `plan` with up to `max_flybys` of the legs `via`, each of which may come any number of times,
    /// before any of its own legs.
    ///
    /// # Errors
    /// [`Error::Plan`] for over 20,000 sequences, two objectives, or a route that breaks a rule.
    pub fn new(plan: &Plan, via: &[Leg], max_flybys: u32) -> Result<Self> {
        if plan.trade_against_duration {
            return Err(Error::Plan {
                part: Part::Leg(0),
                message: "sequences are ranked by one cost, so it cannot be traded".to_owned(),
            });
        }
        let tours = plan.routes(via, max_flybys)?.into_iter().map(Tour::new);
        let tours = tours.collect::<Result<Vec<_>>>()?;
        let size = |tour: &Tour| tour.bounds().dimension();
        let further = tours
            .iter()
            .map(|it| size(it.with_resonances()) - size(it))
            .collect();
        let mut choice = Choice::new(tours, 1)?;
        choice.further = further;
        Ok(Self(choice))
    }

    fn search(&self, job: &mut Job<'_>, is_wide: bool) -> Result<Vec<FrontPoint>> {
        let tours: Vec<_> = (self.0.options.iter())
            .map(|tour| {
                if is_wide {
                    tour.with_resonances()
                } else {
                    tour
                }
            })
            .collect();
        let field = halving::run(&tours, job)?;
        let found = (field.iter()).filter_map(|(index, best)| Some((*index, best.as_ref()?)));
        let is_shown = |(rank, (index, _)): &(usize, (usize, _))| {
            *rank < halving::RANKED || (*index == 0 && tours[0].plan().is_about_a_planet())
        };
        let shown = found.enumerate().filter(is_shown);
        Ok(shown
            .map(|(_, (index, best))| self.0.join(index, best))
            .collect())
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
        let narrow = self.0.bounds().dimension();
        let front = match self.0.wide_dimension() > narrow {
            true => job.widened(|job, is_wide| self.search(job, is_wide))?,
            false => self.search(job, false)?,
        };
        let best = front
            .iter()
            .find(|point| self.can_fly(&point.x))
            .or(front.first());
        let best = best.ok_or_else(|| Error::Point("no sequence has a finite cost".to_owned()))?;
        let mut found = Found {
            x: best.x.clone(),
            front,
        };
        let is_padded = |x: &[f64]| self.0.split(x).is_ok_and(|(tour, x)| tour.is_padded(x));
        found.shorten(narrow, is_padded);
        Ok(found)
    }

    fn maximises(&self) -> bool {
        self.0.options[0].maximises()
    }

    fn brief(&self, x: &[f64]) -> Result<Report> {
        let (tour, x) = self.0.split(x)?;
        tour.brief(x)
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
                .filter(|event| event.kind != EventKind::Departure)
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
