//! The search: in each round a new formation, and the best so far, get a schedule and a flight.

use std::f64::consts::PI;

use periapse_optim::Rng;
use rayon::prelude::*;
use rayon::{ThreadPool, ThreadPoolBuilder};
use serde::{Deserialize, Serialize};

use super::Sweep;
use super::opportunities::Scan;
use super::reference::Reference;
use super::refine::Refinement;
use super::schedule::{self, Schedule};
use crate::gtoc8::problem::sweep::formation::{self, Formation};
use crate::gtoc8::report::report;
use crate::gtoc8::solve::staged::check_limits;
use crate::gtoc8::solve::staged::checkpoint;
use crate::search::job::Job;
use crate::{Error, Result};

/// What a checkpoint holds, after a whole round.
#[derive(Default, Serialize, Deserialize)]
struct Standing {
    evaluations: u64,
    best: Option<Best>,
}

#[derive(Serialize, Deserialize)]
struct Best {
    score: f64,
    formation: Vec<f64>,
    /// The design, as a result stores it.
    x: Vec<f64>,
}

struct Rounds<'a, 'j> {
    sweep: &'a Sweep,
    job: &'a mut Job<'j>,
    pool: ThreadPool,
    best: Option<Best>,
}

/// The best design that is found and verified.
pub fn search(sweep: &Sweep, job: &mut Job<'_>) -> Result<Vec<f64>> {
    check_limits(job)?;
    let checkpoint = checkpoint(job, &sweep.catalogue);
    let Standing { evaluations, best } = checkpoint.load()?.unwrap_or_default();
    job.evaluations = evaluations;
    let pool = (ThreadPoolBuilder::new()
        .num_threads(job.threads().unwrap_or(0))
        .build())
    .map_err(|cause| Error::Unavailable(format!("cannot start the threads: {cause}")))?;
    let mut rounds = Rounds {
        sweep,
        job,
        pool,
        best,
    };
    while rounds.job.evaluations < rounds.job.budget() && !rounds.must_stop() {
        if !rounds.run()? {
            break;
        }
        let standing = Standing {
            evaluations: rounds.job.evaluations,
            best: rounds.best.take(),
        };
        checkpoint.save(&standing, rounds.job);
        rounds.best = standing.best;
    }
    // Notes a target that the last round reached.
    rounds.must_stop();
    rounds.best.map(|best| best.x).ok_or_else(|| {
        let message = "the search ended before any formation could be flown: allow it a minute, \
                       and 10,000 evaluations";
        Error::Point(message.to_owned())
    })
}

impl Rounds<'_, '_> {
    /// Shows progress. The first flight is finished even when time is up, so that the run has a result.
    fn must_stop(&mut self) -> bool {
        let score = self.best.as_ref().map(|best| best.score);
        self.job.advance(0, score) && score.is_some()
    }

    /// One round. Says whether it was whole, and so is what any resumed run would have done.
    fn run(&mut self) -> Result<bool> {
        let settings = &self.sweep.settings;
        let mut rng = Rng::new(self.job.seed().rotate_left(32) ^ self.job.evaluations);
        let evaluations = settings
            .evaluations
            .min(self.job.budget() - self.job.evaluations);
        let method = self.job.method().clone();
        let found = self
            .job
            .auxiliary(&self.sweep.formations, method, evaluations)?
            .best;
        let designs = Some(found.x)
            .filter(|x| formation::can_be_reached(x))
            .into_iter();
        let designs: Vec<_> = designs
            .chain(self.best.as_ref().map(|best| best.formation.clone()))
            .collect();

        let half_window = rng.between(*settings.half_window.start(), *settings.half_window.end());
        let (mut sources, mut refinements) = (Vec::new(), Vec::new());
        for x in designs {
            if let Some(reference) = self.reference(&x, half_window, rng.uniform()) {
                sources.push(x);
                refinements.push(Refinement::new(reference, settings.free_steps));
            }
        }
        while !refinements.iter().all(Refinement::has_ended) && !self.must_stop() {
            if self.job.is_over() {
                refinements.iter_mut().for_each(Refinement::hurry);
            }
            self.pool
                .install(|| refinements.par_iter_mut().for_each(Refinement::advance));
        }
        let is_whole = !self.job.is_over();
        for (formation, refinement) in sources.into_iter().zip(refinements) {
            self.keep_if_best(formation, refinement);
        }
        Ok(is_whole)
    }

    /// A formation with its best schedule, over evenly spaced turns about the pole that are offset
    /// by a share of their spacing. Half a turn changes nothing, since the normal has two ends.
    fn reference(&mut self, x: &[f64], half_window: f64, offset: f64) -> Option<Reference> {
        let Sweep {
            settings,
            targets,
            catalogue,
            ..
        } = self.sweep;
        let formation = Formation::of(x);
        let scan = Scan::of(&formation, half_window).ok()?;
        let rotation = |turn: usize| PI * (turn as f64 + offset) / settings.rotations as f64;
        let rotations: Vec<_> = (0..settings.rotations).map(rotation).collect();
        let mut schedules: Vec<Schedule> = Vec::new();
        for batch in rotations.chunks(self.pool.current_num_threads()) {
            if self.must_stop() || (self.job.is_over() && !schedules.is_empty()) {
                break;
            }
            let search = |&rotation: &f64| {
                schedule::search(&scan, targets, rotation, settings.beam_width).ok()
            };
            self.pool
                .install(|| schedules.par_extend(batch.par_iter().filter_map(search)));
        }
        let best = schedules
            .into_iter()
            .max_by(|a, b| a.net_score.total_cmp(&b.net_score))?;
        Reference::new(&formation, &best, catalogue).ok()
    }

    /// Keeps a flight if it is the best so far, and its files pass the verifier.
    fn keep_if_best(&mut self, formation: Vec<f64>, refinement: Refinement) {
        let to_beat = self.best.as_ref().map_or(0.0, |best| best.score);
        let Some((_, design)) = refinement.flight.filter(|(score, _)| *score > to_beat) else {
            return;
        };
        let x = design.to_x(&self.sweep.catalogue);
        if let Ok(verdict) = report(&self.sweep.catalogue, &x)
            && verdict.failures.is_empty()
            && verdict.objective > to_beat
        {
            self.best = Some(Best {
                score: verdict.objective,
                formation,
                x,
            });
        }
    }
}
