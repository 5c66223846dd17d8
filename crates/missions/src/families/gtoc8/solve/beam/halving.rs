//! The rounds in which formations compete, and their checkpoint.

use std::time::{Duration, Instant};

use periapse_optim::beam::{Beam, BeamSearch};
use periapse_optim::{Rng, Runner, Stop, StopReason};
use serde::{Deserialize, Serialize};

use super::BeamMission;
use super::history::{History, Shared};
use super::tree::{Hunt, Node};
use crate::gtoc8::model::design::Plan;
use crate::gtoc8::problem::beam::screen::Formation;
use crate::gtoc8::solve::staged::{check_limits, deepen, is_over, saves};
use crate::search::checkpoint::FamilyCheckpoint;
use crate::search::job::Job;
use crate::{Error, Result};

const SAVE_INTERVAL: Duration = Duration::from_secs(10);
/// Nodes that aim at one source at about one time get at most this share of a beam.
const AIMS_IN_BEAM: usize = 6;

#[derive(Clone, Serialize, Deserialize)]
struct Entrant {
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
    entrants: Vec<Entrant>,
    round: usize,
    /// The entrant whose turn it is, and its beam once that has begun.
    turn: usize,
    beam: Option<Beam<Node>>,
    best: Option<(Vec<f64>, Shared<History>)>,
}

impl Standings {
    fn score(&self) -> Option<f64> {
        self.best.as_ref().map(|(_, history)| history.0.score)
    }
}

struct Contest<'a, 'j> {
    mission: &'a BeamMission,
    job: &'a mut Job<'j>,
    saves: FamilyCheckpoint,
    saved: Instant,
    standings: Standings,
}

/// The best plan of all rounds, or of those that the run's limits allow.
pub(super) fn run(mission: &BeamMission, job: &mut Job<'_>) -> Result<Plan> {
    check_limits(job)?;
    let saves = saves(job, &mission.screen.catalogue);
    let standings: Standings = saves.load()?.unwrap_or_default();
    job.evaluations = standings.evaluations;
    let mut contest = Contest {
        mission,
        job,
        saves,
        saved: Instant::now(),
        standings,
    };
    while !contest.is_over(0) && contest.take_turn()? {}
    contest.save();
    let (x, history) = contest.standings.best.ok_or_else(|| {
        Error::Point(
            "no formation that was found could observe a source: search for longer".to_owned(),
        )
    })?;
    Ok(history.0.plan(&Formation::of(&x)))
}

impl Contest<'_, '_> {
    fn is_over(&mut self, evaluations: u64) -> bool {
        is_over(self.job, evaluations, self.standings.score())
    }

    fn save(&mut self) {
        self.standings.evaluations = self.job.evaluations;
        self.saves.save(&self.standings, self.job);
        self.saved = Instant::now();
    }

    /// Gives the next formation its beam, and says whether the run can go on.
    fn take_turn(&mut self) -> Result<bool> {
        let Some(round) = self.mission.rounds.get(self.standings.round) else {
            return Ok(false);
        };
        if self.standings.turn == self.standings.entrants.len() && !self.enter()? {
            return Ok(false);
        }
        if !self.hunt(round.width)? {
            return Ok(false);
        }
        let standings = &mut self.standings;
        standings.turn += 1;
        if standings.turn == round.formations {
            standings
                .entrants
                .sort_by(|a, b| b.score.total_cmp(&a.score));
            (standings.round, standings.turn) = (standings.round + 1, 0);
        }
        Ok(true)
    }

    /// Screens for one more formation, unless too little of the budget is left for it.
    fn enter(&mut self) -> Result<bool> {
        let BeamMission { screen, .. } = self.mission;
        let wanted = [self.mission.random_samples, self.mission.swarm_evaluations];
        let share = (self.job.budget().saturating_sub(self.job.evaluations) / 3).max(1);
        let [samples, swarm] = wanted.map(|it| it.min(share));
        if [samples, swarm] != wanted {
            if self.standings.best.is_some() || self.job.evaluations >= self.job.budget() {
                self.job.reason = StopReason::Evaluations;
                return Ok(false);
            }
            // What follows is not what a run with a larger budget would do.
            self.save();
            self.saves = FamilyCheckpoint::default();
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
        self.standings.entrants.push(Entrant {
            x: outcome.best.x,
            score: 0.0,
        });
        Ok(true)
    }

    /// Deepens the beam of the entrant whose turn it is, and says whether it came to its end.
    fn hunt(&mut self, width: usize) -> Result<bool> {
        let x = self.standings.entrants[self.standings.turn].x.clone();
        if crate::family::Family::objective(self.mission, &x).is_err() {
            return Ok(true);
        }
        let sources = self.mission.screen.catalogue.sources();
        let hunt = Hunt::new(sources, &Formation::of(&x), self.mission.leg_evaluations)?;
        let search = BeamSearch::new(width).per_key(width.div_ceil(AIMS_IN_BEAM));
        loop {
            let (record, standings) = (self.standings.score(), &mut self.standings);
            let beam = standings
                .beam
                .get_or_insert_with(|| Beam::new([hunt.root()]));
            if beam.frontier().is_empty() {
                standings.beam = None;
                return Ok(true);
            }
            deepen(&hunt, beam, search.clone(), self.job)?;
            if let Some(history) = beam.solutions().first().map(|it| &it.node.history) {
                let entrant = &mut standings.entrants[standings.turn];
                entrant.score = entrant.score.max(history.0.score);
                if record.is_none_or(|record| history.0.score > record) {
                    standings.best = Some((x.clone(), history.clone()));
                }
            }
            if self.is_over(hunt.tally.take()) {
                return Ok(false);
            }
            if self.saved.elapsed() >= SAVE_INTERVAL {
                self.save();
            }
        }
    }
}
