//! The search for a flyby sequence.

use std::fmt::Write;

use periapse_astro_core::{check, time};
use periapse_optim::{Bounds, Outputs, Problem, Solution};
use serde_json::{Value, json};

use super::{Part, Plan, Tour};
use crate::mission::Family;
use crate::options::{Found, Job};
use crate::{Error, FrontPoint, Report, Result};

const MAX_SEQUENCES: usize = 20_000;
/// Each round spends an equal share of the budget, on the best quarter of the last one's field.
const ROUNDS: u64 = 3;
const THINNING: usize = 4;
/// How many are ranked, and so the fewest that go on to a round.
const RANKED: usize = 10;

/// Every sequence of up to so many flybys, each as a tour.
///
/// A decision vector is the number of a sequence, then that tour's own vector, padded with zeros.
pub(crate) struct Sequences {
    tours: Vec<Tour>,
    bounds: Bounds,
}

impl Sequences {
    /// The last leg of `template` is to the destination, and each other one to a body that may be
    /// flown by, any number of times.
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
        let fits = |route: &Vec<&super::Leg>| {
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
        let tour = |route: Vec<&super::Leg>| {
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

        let mut ranges = vec![(0.0, (tours.len() - 1) as f64)];
        for bounds in tours.iter().map(Tour::bounds) {
            for (index, (&low, &high)) in bounds.lower().iter().zip(bounds.upper()).enumerate() {
                match ranges.get_mut(index + 1) {
                    Some(range) => *range = (low.min(range.0), high.max(range.1)),
                    None => ranges.push((low, high)),
                }
            }
        }
        let bounds = Bounds::new(ranges)?.integers([0])?;
        Ok(Self { tours, bounds })
    }

    fn split<'x>(&self, x: &'x [f64]) -> Result<(&Tour, &'x [f64])> {
        check::count("x", x.len(), self.bounds.dimension())?;
        let tour = self
            .tours
            .get(x[0] as usize)
            .filter(|_| x[0] >= 0.0 && x[0].fract() == 0.0);
        let tour =
            tour.ok_or_else(|| Error::Point(format!("x0 is {}, which numbers no sequence", x[0])))?;
        Ok((tour, &x[1..=tour.bounds().dimension()]))
    }

    fn join(&self, sequence: usize, solution: &Solution) -> FrontPoint {
        let mut x = [&[sequence as f64][..], &solution.x].concat();
        x.resize(self.bounds.dimension(), 0.0);
        FrontPoint {
            objectives: solution.objectives.clone(),
            x,
        }
    }
}

impl Problem for Sequences {
    fn bounds(&self) -> &Bounds {
        &self.bounds
    }

    /// The limits that differ between sequences are summed into one constraint.
    fn outputs(&self) -> Outputs {
        Outputs::default().inequalities(1)
    }

    fn evaluate(&self, x: &[f64], outputs: &mut [f64]) {
        let mut own = [f64::NAN; 4];
        let mut width = 1;
        if let Ok((tour, x)) = self.split(x) {
            width = tour.outputs().width();
            tour.evaluate(x, &mut own[..width]);
        }
        let excess = own[1..width].iter().map(|value| value.max(0.0)).sum();
        for (output, value) in outputs.iter_mut().zip([own[0], excess]) {
            *output = value;
        }
    }
}

impl Family for Sequences {
    fn problem(&self) -> &dyn Problem {
        self
    }

    fn objective(&self, x: &[f64]) -> Result<f64> {
        self.split(x).and_then(|(tour, x)| tour.objective(x))
    }

    fn solve(&self, job: &mut Job<'_>) -> Result<Found> {
        let rank = |best: &Option<Solution>| {
            best.as_ref()
                .map_or((f64::INFINITY, 0.0), |b| (b.violation, b.objective()))
        };
        let mut field: Vec<(usize, Option<Solution>)> =
            (0..self.tours.len()).map(|index| (index, None)).collect();
        for round in 0..ROUNDS {
            let each = (job.budget() - job.evaluations) / (ROUNDS - round) / field.len() as u64;
            for (index, best) in &mut field {
                if job.is_over() || job.evaluations >= job.budget() {
                    break;
                }
                match job.part(&self.tours[*index], each.max(1)) {
                    Ok(outcome) if rank(&Some(outcome.best.clone())) < rank(best) => {
                        *best = Some(outcome.best)
                    }
                    Ok(_) | Err(Error::Search(periapse_optim::Error::NoFiniteValue { .. })) => {}
                    Err(error) => return Err(error),
                }
            }
            field.sort_by(|a, b| {
                rank(&a.1)
                    .partial_cmp(&rank(&b.1))
                    .unwrap_or(std::cmp::Ordering::Equal)
            });
            field.truncate(RANKED.max(field.len() / THINNING));
        }
        let found = field
            .iter()
            .filter_map(|(index, best)| Some(self.join(*index, best.as_ref()?)));
        let front: Vec<_> = found.take(RANKED).collect();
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

    fn report(&self, x: &[f64]) -> Result<Report> {
        self.split(x).and_then(|(tour, x)| tour.report(x))
    }

    fn describe_front(&self, front: &[FrontPoint], report: &mut Report) -> Result<()> {
        let mut table = format!(
            "{:>12}  {:<12}{:>6}  sequence\n",
            "objective", "launch", "days"
        );
        let mut ranking = Vec::new();
        for point in front {
            let flown = self.split(&point.x).and_then(|(tour, x)| tour.fly(x))?;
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
                "{:12.4}  {launch:<12.10}{days:6.0}  {}",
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
