//! Successive halving of formations, by the score of wider and wider beams, and its checkpoint.

use std::time::{Duration, Instant};

use periapse_optim::beam::{Beam, BeamSearch};
use periapse_optim::{Problem, Rng, Runner, Stop, StopReason};
use serde::{Deserialize, Serialize};

use super::history::{History, Shared};
use super::tree::{Node, ObservationTree};
use crate::gtoc8::problem::beam::screen::{Formation, Screen};
use crate::gtoc8::solve::staged::{Stages, checkpoint, deepen, is_over, score_at};
use crate::gtoc8::{self, Catalogue};
use crate::search::checkpoint::FamilyCheckpoint;
use crate::search::job::Job;
use crate::{Error, Result};

const SAVE_INTERVAL: Duration = Duration::from_secs(10);
/// A beam has room for at least so many different pairs of source and time, so that the variants of
/// one good observation cannot fill it. Empirical.
const KEYS_IN_BEAM: usize = 6;

#[derive(Clone, Serialize, Deserialize)]
struct Candidate {
    /// A point of the screen.
    x: Vec<f64>,
    /// The best of its beams so far.
    score: f64,
}

/// All that a resumed run needs.
#[derive(Default, Serialize, Deserialize)]
struct Standings {
    evaluations: u64,
    /// The formations found, in the order of the last whole round.
    entrants: Vec<Candidate>,
    round: usize,
    /// The candidate whose turn it is, and its beam once that has begun.
    turn: usize,
    beam: Option<Beam<Node>>,
    best: Option<(Vec<f64>, Shared<History>)>,
}

impl Standings {
    fn score(&self) -> Option<f64> {
        self.best.as_ref().map(|(_, history)| history.0.score)
    }
}

struct Halving<'a, 'j> {
    stages: &'a BeamStages,
    job: &'a mut Job<'j>,
    checkpoint: FamilyCheckpoint,
    saved: Instant,
    standings: Standings,
}

pub(crate) struct BeamStages {
    settings: gtoc8::Beam,
    screen: Screen,
}

impl BeamStages {
    pub fn new(settings: gtoc8::Beam, catalogue: Catalogue) -> Result<Self> {
        let screen = Screen::new(catalogue)?;
        Ok(Self { settings, screen })
    }
}

impl Stages for BeamStages {
    fn problem(&self) -> &dyn Problem {
        &self.screen
    }

    fn objective(&self, x: &[f64]) -> Result<f64> {
        score_at(&self.screen, x, Screen::LIMITS)
    }

    fn search(&self, job: &mut Job<'_>) -> Result<Vec<f64>> {
        let checkpoint = checkpoint(job, &self.screen.catalogue);
        let standings: Standings = checkpoint.load()?.unwrap_or_default();
        job.evaluations = standings.evaluations;
        let mut halving = Halving {
            stages: self,
            job,
            checkpoint,
            saved: Instant::now(),
            standings,
        };
        while !halving.is_over(0) && halving.take_turn()? {}
        halving.save();
        let (x, history) = halving.standings.best.ok_or_else(|| {
            Error::Point(
                "no formation that was found could observe a source: search for longer".to_owned(),
            )
        })?;
        Ok(history
            .0
            .design(&Formation::of(&x))
            .to_x(&self.screen.catalogue))
    }
}

impl Halving<'_, '_> {
    fn is_over(&mut self, evaluations: u64) -> bool {
        is_over(self.job, evaluations, self.standings.score())
    }

    fn save(&mut self) {
        self.standings.evaluations = self.job.evaluations;
        self.checkpoint.save(&self.standings, self.job);
        self.saved = Instant::now();
    }

    /// Gives the next formation its beam, and says whether the run can go on.
    fn take_turn(&mut self) -> Result<bool> {
        let Some(&(formations, width)) = self.stages.settings.rounds.get(self.standings.round)
        else {
            return Ok(false);
        };
        if self.standings.turn == self.standings.entrants.len() && !self.enter()? {
            return Ok(false);
        }
        if !self.search_tree(width)? {
            return Ok(false);
        }
        let standings = &mut self.standings;
        standings.turn += 1;
        if standings.turn == formations {
            standings
                .entrants
                .sort_by(|a, b| b.score.total_cmp(&a.score));
            (standings.round, standings.turn) = (standings.round + 1, 0);
        }
        Ok(true)
    }

    /// Screens for one more formation, unless too little of the budget is left for it.
    fn enter(&mut self) -> Result<bool> {
        let BeamStages { settings, screen } = self.stages;
        let wanted = [settings.random_samples, settings.swarm_evaluations];
        // A third each for the sample, the swarm and the beam.
        let share = (self.job.budget().saturating_sub(self.job.evaluations) / 3).max(1);
        let [samples, swarm] = wanted.map(|it| it.min(share));
        if [samples, swarm] != wanted {
            if self.standings.best.is_some() || self.job.evaluations >= self.job.budget() {
                self.job.reason = StopReason::Evaluations;
                return Ok(false);
            }
            // What follows is not what a run with a larger budget would do.
            self.save();
            self.checkpoint = FamilyCheckpoint::default();
        }
        let stream = (self.standings.turn as u64) << 32;
        let seed = self.job.seed().wrapping_add(stream);
        let start = screen.sample(samples, &mut Rng::new(seed));
        let mut runner = Runner::new(screen)
            .seed(seed)
            .stop(Stop::evaluations(swarm));
        runner = self.job.threads().into_iter().fold(runner, Runner::threads);
        if let Some(x) = &start {
            runner = runner.start(x);
        }
        let outcome = runner.search(self.job.method())?;
        self.job.evaluations += samples + outcome.evaluations;
        self.standings.entrants.push(Candidate {
            x: outcome.best.x,
            score: 0.0,
        });
        Ok(true)
    }

    /// Deepens the beam of the candidate whose turn it is, and says whether it came to its end.
    fn search_tree(&mut self, width: usize) -> Result<bool> {
        let x = self.standings.entrants[self.standings.turn].x.clone();
        if self.stages.objective(&x).is_err() {
            return Ok(true);
        }
        let sources = self.stages.screen.catalogue.sources();
        let tree = ObservationTree::new(
            sources,
            &Formation::of(&x),
            self.stages.settings.leg_evaluations,
        )?;
        let search = BeamSearch::new(width).per_key(width.div_ceil(KEYS_IN_BEAM));
        loop {
            let (record, standings) = (self.standings.score(), &mut self.standings);
            let beam = standings
                .beam
                .get_or_insert_with(|| Beam::new([tree.root()]));
            if beam.frontier().is_empty() {
                standings.beam = None;
                return Ok(true);
            }
            deepen(&tree, beam, search.clone(), self.job)?;
            if let Some(history) = beam.solutions().first().map(|it| &it.node.history) {
                let candidate = &mut standings.entrants[standings.turn];
                candidate.score = candidate.score.max(history.0.score);
                if record.is_none_or(|record| history.0.score > record) {
                    standings.best = Some((x.clone(), history.clone()));
                }
            }
            if self.is_over(tree.counter.take()) {
                return Ok(false);
            }
            if self.saved.elapsed() >= SAVE_INTERVAL {
                self.save();
            }
        }
    }
}
