//! One optimiser at work. It can pause after any evaluation and carry on to the same result.

use serde::{Deserialize, Serialize};

use super::outcome::{Generation, History};
use crate::engine::{Blueprint, Engine};
use crate::evaluation::Evaluator;
use crate::fitness::Stall;
use crate::islands::{Migration, Replacement};
use crate::stop::{STAGNATION_TOLERANCE, Stop};
use crate::{Fitness, Population, Problem, Rng, Start};

/// All of an island but its optimiser's state.
#[derive(Serialize, Deserialize)]
pub(super) struct Ledger {
    rng: Rng,
    /// The generation in hand, of which the first `evaluated` have their values.
    candidates: Population,
    evaluated: usize,
    /// Whether `candidates` is the caller's starting point, which the optimiser did not ask for.
    probing: bool,
    pub(super) inbox: Population,
    pub(super) record: Population,
    pub(super) evaluations: u64,
    generations: u64,
    stall: Stall,
    converged: bool,
    pub(super) history: History,
}

/// What holds for every island throughout a run.
pub(super) struct Rules {
    pub(super) stop: Stop,
    pub(super) replacement: Replacement,
    /// Set only for a lone island, which is then the whole search.
    pub(super) stagnation: Option<u64>,
    pub(super) observed: bool,
}

/// All that the schedule needs to know of an island, which may be on another rank.
#[derive(Clone, Copy, Serialize, Deserialize)]
pub(super) struct Standing {
    pub(super) evaluations: u64,
    pub(super) best: Fitness,
    pub(super) stall: u64,
    pub(super) converged: bool,
    /// Whether it will take no more of the budget.
    pub(super) retired: bool,
    /// Whether it has met the target, or stagnated.
    satisfied: bool,
}

impl Standing {
    /// Whether there is work to do before the island's evaluations reach `allowance`.
    pub(super) fn is_busy(&self, allowance: u64) -> bool {
        self.evaluations < allowance && !self.satisfied && !self.retired
    }
}

pub(super) struct Island<'a, P: ?Sized> {
    pub(super) index: usize,
    /// Absent when every variable is fixed, and there is only one point to evaluate.
    engine: Option<Box<dyn Engine + 'a>>,
    evaluator: Evaluator<'a, P>,
    pub(super) ledger: Ledger,
    pub(super) unreported: Vec<Generation>,
}

impl<'a, P: Problem + ?Sized> Island<'a, P> {
    pub(super) fn new(
        index: usize,
        optimizer: &'a dyn Blueprint,
        start: &Start<'_>,
        evaluator: Evaluator<'a, P>,
        mut rng: Rng,
    ) -> Self {
        let empty = || Population::new(start.space());
        let engine = (start.space().dimension() > 0).then(|| optimizer.launch(start, &mut rng));
        let probing = index == 0 && (start.guess().is_some() || engine.is_none());
        let ledger = Ledger {
            candidates: start.sample(usize::from(probing), &mut rng),
            rng,
            evaluated: 0,
            probing,
            inbox: empty(),
            record: empty(),
            evaluations: 0,
            generations: 0,
            stall: Stall::NEW,
            converged: false,
            history: History::default(),
        };
        Self {
            index,
            engine,
            evaluator,
            ledger,
            unreported: Vec::new(),
        }
    }

    pub(super) fn standing(&self, rules: &Rules) -> Standing {
        let ledger = &self.ledger;
        let (best, stall) = (ledger.record.best_fitness(), ledger.stall.length);
        let reached = |limit: Option<u64>, count: u64| limit.is_some_and(|limit| count >= limit);
        Standing {
            evaluations: ledger.evaluations,
            best,
            stall,
            converged: ledger.converged,
            retired: ledger.converged || reached(rules.stop.generations, ledger.generations),
            // Only between generations, so that it does not matter where a generation was cut.
            satisfied: ledger.candidates.is_empty()
                && (rules.stop.is_target(best) || reached(rules.stagnation, stall)),
        }
    }

    /// Works until there is nothing more to do, or `should_pause`.
    pub(super) fn advance(
        &mut self,
        allowance: u64,
        rules: &Rules,
        should_pause: impl Fn() -> bool,
    ) {
        while self.standing(rules).is_busy(allowance) {
            // However early a search is stopped, it has a point to report.
            if (self.index > 0 || self.ledger.evaluations > 0) && should_pause() {
                return;
            }
            if self.ledger.candidates.is_empty() {
                self.ask(rules.replacement);
            } else {
                self.evaluate_some(allowance);
                if self.ledger.evaluated == self.ledger.candidates.len() {
                    self.tell(rules.observed);
                }
            }
        }
    }

    fn ask(&mut self, replacement: Replacement) {
        let ledger = &mut self.ledger;
        if let Some(engine) = &mut self.engine {
            if !ledger.inbox.is_empty() && ledger.generations > 0 {
                engine.immigrate(&ledger.inbox, replacement, &mut ledger.rng);
            }
            engine.ask(&mut ledger.candidates, &mut ledger.rng);
        }
        ledger.inbox.clear();
        ledger.converged = ledger.candidates.is_empty();
    }

    fn evaluate_some(&mut self, allowance: u64) {
        let ledger = &mut self.ledger;
        let wanted = (ledger.candidates.len() - ledger.evaluated).min(self.evaluator.stride());
        let count = (allowance - ledger.evaluations).min(wanted as u64);
        let members = ledger.evaluated..ledger.evaluated + count as usize;
        self.evaluator
            .evaluate(&mut ledger.candidates, members.clone());
        ledger.evaluations += count;
        ledger.evaluated = members.end;
        if let Some(best) = members.min_by_key(|&index| ledger.candidates.fitness()[index]) {
            ledger.record.keep_fitter(&ledger.candidates, best);
        }
    }

    fn tell(&mut self, observed: bool) {
        let ledger = &mut self.ledger;
        let (candidates, record) = (&ledger.candidates, ledger.record.best_fitness());
        ledger
            .stall
            .record(record, candidates.len() as u64, STAGNATION_TOLERANCE);
        if let (Some(engine), false) = (&mut self.engine, ledger.probing) {
            engine.tell(candidates, &mut ledger.rng);
            ledger.generations += 1;
            let (number, evaluations) = (ledger.generations, ledger.evaluations);
            let summary = || Generation::of(candidates, self.index, number, evaluations, record);
            if ledger.history.wants(number) {
                ledger.history.push(summary());
            }
            if observed {
                self.unreported.push(summary());
            }
        }
        ledger.probing = false;
        ledger.evaluated = 0;
        ledger.candidates.clear();
    }

    pub(super) fn emigrants(&mut self, migration: &Migration) -> Population {
        let members = self.engine.as_mut().and_then(|engine| engine.members());
        migration.emigrants(
            members.map_or(&self.ledger.record, |members| members),
            &mut self.ledger.rng,
        )
    }

    /// Its record, every solution that may be on a Pareto front if one is wanted, and its history.
    pub(super) fn harvest(mut self, wants_front: bool) -> (Population, Population, History) {
        let mut held = self.ledger.record.select([]);
        if wants_front {
            held.extend_from(&self.ledger.record);
            held.extend_from(&self.ledger.candidates);
            if let Some(members) = self.engine.as_mut().and_then(|engine| engine.members()) {
                held.extend_from(members);
            }
        }
        (self.ledger.record, held, self.ledger.history)
    }

    pub(super) fn save(&self) -> postcard::Result<Vec<u8>> {
        let state = self
            .engine
            .as_ref()
            .map(|engine| engine.save())
            .transpose()?;
        postcard::to_stdvec(&(&self.ledger, state.unwrap_or_default()))
    }

    pub(super) fn load(&mut self, bytes: &[u8]) -> postcard::Result<()> {
        let (ledger, state): (Ledger, &[u8]) = postcard::from_bytes(bytes)?;
        self.ledger = ledger;
        self.engine
            .as_mut()
            .map_or(Ok(()), |engine| engine.load(state))
    }
}
