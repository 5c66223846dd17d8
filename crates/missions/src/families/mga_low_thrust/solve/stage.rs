//! One search for one objective: basin hopping, then refinement of the best minima.

use std::time::{Duration, Instant};

use periapse_astro_core::constants::DAY;
use periapse_optim::hopping::Hopping;
use periapse_optim::{Fitness, StopReason};
use rayon::ThreadPool;
use rayon::prelude::*;

use super::landscape::{Candidate, Routes};
use super::refine::refine;
use crate::families::mga_low_thrust::model::{Design, Route, fly_leg};
use crate::families::mga_low_thrust::solution::Solution;
use crate::families::mga_low_thrust::verify;
use crate::search::checkpoint::{FamilyCheckpoint, Format};
use crate::search::job::RunState;
use crate::{Error, Job, Result};

/// The descents of a round.
const ROUND: u64 = 6;
/// The search ends after so many descents with no new best, times the square of the free parameters
/// over all routes. Many revolutions have more minima, and add to that.
const PATIENCE: u64 = 6;
/// Minima of the scaled objective that are this near count as one, which is 6 m/s about the Sun.
const SAME: f64 = 2e-4;
/// Minima this near to the best are refined too, since coarse segments may rank them wrongly.
const CLOSE: f64 = 2e-3;
const SAVE_INTERVAL: Duration = Duration::from_secs(5);

/// The searches of a run, with its checkpoint.
pub(super) struct Stages<'a, 'j> {
    pub job: &'a mut Job<'j>,
    pool: ThreadPool,
    saves: FamilyCheckpoint,
    /// The state of each search so far. A resumed run refines their minima again.
    searches: Vec<Hopping<Candidate>>,
    next: usize,
}

/// The rows of the flight `x`, checked.
pub(super) fn fly(routes: &[Route], x: &[f64]) -> Result<Solution> {
    let design = Design::decode(routes, x)?;
    let (route, mut rows) = (&routes[design.route], Vec::new());
    for (index, (ends, leg)) in route
        .ends(&design.x.parameters)
        .iter()
        .zip(design.legs())
        .enumerate()
    {
        fly_leg(route, index, ends, leg, |row| rows.push(row));
    }
    verify::check(&route.plan, &route.craft, rows, design.route)
}

impl<'a, 'j> Stages<'a, 'j> {
    pub fn new(job: &'a mut Job<'j>) -> Result<Self> {
        let format = Format {
            magic: "PERIAPSE-THRUST-1",
            name: "a low-thrust tour",
            setting: ("setting", 0),
        };
        let (saves, mut searches) = (FamilyCheckpoint::of(job, format), Vec::new());
        if let Some((saved, state)) = job.shared(saves.load::<(_, RunState)>()?)? {
            searches = saved;
            job.restore(state);
        }
        Ok(Self {
            pool: job.pool()?,
            job,
            saves,
            searches,
            next: 0,
        })
    }

    /// The best flight of `routes`, as a vector and flown again.
    pub fn search(&mut self, routes: &[Route]) -> Result<(Vec<f64>, Solution)> {
        self.hop(routes);
        self.next += 1;
        let (mut rest, mut best) = (
            self.searches[self.next - 1].minima(),
            None::<(Vec<f64>, Solution)>,
        );
        // The best one or two, and then the next for as long as none can be flown.
        while let Some(&(first, _)) = rest.first() {
            let is_close = |other: &&(Fitness, _)| {
                other.0.is_feasible() && other.0.objective() < first.objective() + CLOSE
            };
            let count = rest.iter().take(2).take_while(is_close).count().max(1);
            let finish = |(_, coarse): &(_, Candidate)| {
                let mut candidate = coarse.clone();
                refine(&routes[candidate.design.route], &mut candidate);
                let x = candidate.design.encode();
                fly(routes, &x).ok().map(|solution| (x, solution))
            };
            let refined: Vec<_> = self
                .pool
                .install(|| rest[..count].par_iter().filter_map(finish).collect());
            for found in refined {
                if best
                    .as_ref()
                    .is_none_or(|best| standing(routes, &found.1) < standing(routes, &best.1))
                {
                    best = Some(found);
                }
            }
            rest = &rest[count..];
            let is_hopeless = rest.first().is_some_and(|next| !next.0.is_feasible());
            if best
                .as_ref()
                .is_some_and(|best| best.1.trajectory.verification.passed() || is_hopeless)
            {
                break;
            }
        }
        best.ok_or_else(|| {
            Error::Point(
                "no flight could be started: check the dates, the mass and the thrust".to_owned(),
            )
        })
    }

    fn hop(&mut self, routes: &[Route]) {
        if self.searches.len() == self.next {
            self.searches.push(Hopping::new(self.job.seed(), SAME));
        }
        let freedom: u64 = routes.iter().map(|it| it.freedom().pow(2)).sum();
        let is_stale = |hopping: &Hopping<Candidate>| {
            let feasible = hopping.minima().first().filter(|best| best.0.is_feasible());
            let revolutions = feasible.map_or(0.0, |best| best.1.revolutions());
            // With nothing feasible yet, it is worth looking for longer.
            let factor = if feasible.is_some() { 1 } else { 4 };
            hopping.idle()
                >= factor * PATIENCE * (1 + freedom) + (0.4 * revolutions * revolutions) as u64
        };
        let mut saved_at = Instant::now();
        self.job.reason = StopReason::Evaluations;
        loop {
            let hopping = &mut self.searches[self.next];
            if is_stale(hopping) {
                self.job.reason = StopReason::Stagnation;
                break;
            }
            if self.job.evaluations >= self.job.budget() && !hopping.minima().is_empty() {
                break;
            }
            let feasible = hopping.minima().first().filter(|best| best.0.is_feasible());
            let landscape = Routes {
                all: routes,
                best: feasible.map_or(f64::INFINITY, |best| best.0.objective()),
            };
            let spent = self.pool.install(|| hopping.round(&landscape, ROUND));
            if self.job.advance(spent, None) {
                break;
            }
            if saved_at.elapsed() >= SAVE_INTERVAL {
                self.save();
                saved_at = Instant::now();
            }
        }
        self.save();
    }

    fn save(&mut self) {
        self.saves
            .save(&(&self.searches, self.job.state()), self.job);
    }
}

/// The less the better. One that fails is judged by how far it is off after a hundred days.
fn standing(routes: &[Route], solution: &Solution) -> (bool, f64) {
    let (flown, checked) = (&solution.trajectory, &solution.trajectory.verification);
    match checked.passed() {
        true if routes[0].craft.is_timed => (false, flown.duration_days()),
        true => (false, -solution.final_mass),
        false => (
            true,
            checked.position_miss + checked.velocity_miss * 100.0 * DAY,
        ),
    }
}
