//! The search: in each round a new formation, and the best so far, get a schedule and a flight.

use std::f64::consts::PI;

use periapse_optim::{Problem, Rng};
use rayon::ThreadPool;
use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use super::opportunities::{Scan, Target};
use super::reference::Reference;
use super::refine::Refinement;
use super::schedule::{self, Schedule};
use crate::gtoc8::problem::sweep::formation::{self, Formation, Formations};

use crate::gtoc8::model::rules::DAY;
use crate::gtoc8::plan::Fault;
use crate::gtoc8::solve::staged::{Stages, checkpoint};
use crate::gtoc8::{Catalogue, Sweep, verify};
use crate::search::job::Job;
use crate::search::point::outputs_at;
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
    sweep: &'a SweepStages,
    job: &'a mut Job<'j>,
    pool: ThreadPool,
    best: Option<Best>,
}

pub(crate) struct SweepStages {
    settings: Sweep,
    catalogue: Catalogue,
    targets: Vec<Target>,
    formations: Formations,
}

impl SweepStages {
    pub fn new(settings: Sweep, catalogue: Catalogue) -> Result<Self, Fault> {
        let targets =
            Target::near_the_ecliptic(&catalogue, settings.max_declination_deg.to_radians());
        if targets.is_empty() {
            let message = "no source of the catalogue lies within `max_declination_deg`";
            return Err(Fault {
                setting: None,
                message: message.to_owned(),
            });
        }
        let formations = Formations::new([settings.pair_climb_km_s, settings.lone_climb_km_s])?;
        Ok(Self {
            settings,
            catalogue,
            targets,
            formations,
        })
    }
}

impl Stages for SweepStages {
    fn problem(&self) -> &dyn Problem {
        &self.formations
    }

    fn objective(&self, x: &[f64]) -> Result<f64> {
        let variables = self.formations.bounds().dimension();
        if x.len() != variables {
            let message = format!("a formation has {variables} variables, not {}", x.len());
            return Err(Error::Point(message));
        }
        Some(-outputs_at(&self.formations, x)[0])
            .filter(|value| value.is_finite())
            .ok_or_else(|| Error::Point("the climb to this formation cannot be flown".to_owned()))
    }

    fn search(&self, job: &mut Job<'_>) -> Result<Vec<f64>> {
        let checkpoint = checkpoint(job, &self.catalogue);
        let Standing { evaluations, best } = checkpoint.load()?.unwrap_or_default();
        job.evaluations = evaluations;
        let pool = job.pool()?;
        let mut rounds = Rounds {
            sweep: self,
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

        let days = &settings.leeway_days;
        let half_window = rng.between(days.start() * DAY, days.end() * DAY);
        let (mut sources, mut refinements) = (Vec::new(), Vec::new());
        for x in designs {
            if let Some(reference) = self.reference(&x, half_window, rng.uniform()) {
                sources.push(x);
                refinements.push(Refinement::new(reference, settings.steps));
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
        let SweepStages {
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
        if let Ok(campaign) = verify::campaign(&self.sweep.catalogue, &x)
            && campaign.failures.is_empty()
            && campaign.verdict.score_km > to_beat
        {
            self.best = Some(Best {
                score: campaign.verdict.score_km,
                formation,
                x,
            });
        }
    }
}
