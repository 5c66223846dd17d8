//! The schedule of a search: islands work apart for an epoch, then exchange migrants.
//!
//! An epoch is a fixed number of evaluations an island, and all that crosses between islands does
//! so at its end. Threads, pauses and resumes therefore change nothing.

use std::collections::VecDeque;
use std::sync::{Mutex, PoisonError};

use rayon::ThreadPool;
use serde::{Deserialize, Serialize};

use super::island::{Island, Rules};
use super::stop::{STAGNATION_TOLERANCE, StopReason};
use crate::fitness::Stall;
use crate::islands::Migration;
use crate::{Fitness, Population, Problem, Rng};

/// The evaluations that an island makes before it gives way to the next.
const TURN: u64 = 512;

/// The state that belongs to no one island.
#[derive(Clone, Serialize, Deserialize)]
pub(super) struct Calendar {
    /// Draws random topologies.
    rng: Rng,
    completed_epochs: u64,
    evaluations_at_last_epoch: u64,
    stall: Stall,
}

impl Calendar {
    pub(super) fn new(rng: Rng) -> Self {
        Self {
            rng,
            completed_epochs: 0,
            evaluations_at_last_epoch: 0,
            stall: Stall::NEW,
        }
    }
}

pub(super) struct Archipelago<'a, P: ?Sized> {
    pub(super) islands: Vec<Island<'a, P>>,
    pub(super) calendar: Calendar,
    pub(super) migration: &'a Migration,
    pub(super) rules: Rules,
}

impl<P: Problem + ?Sized> Archipelago<'_, P> {
    pub(super) fn evaluations(&self) -> u64 {
        self.islands
            .iter()
            .map(|island| island.ledger.evaluations)
            .sum()
    }

    pub(super) fn best_fitness(&self) -> Fitness {
        let records = self
            .islands
            .iter()
            .map(|island| island.ledger.record.best_fitness());
        records.min().unwrap_or(Fitness::WORST)
    }

    /// Works until the epoch ends or `should_pause`. Gives a reason if the search is over.
    pub(super) fn advance(
        &mut self,
        pool: Option<&ThreadPool>,
        should_pause: impl Fn() -> bool + Sync,
    ) -> Option<StopReason> {
        if self.is_stagnant() {
            return Some(StopReason::Stagnation);
        }
        self.take_turns(pool, should_pause);

        // An island that has just retired leaves its share of the budget to the others.
        let mut islands = self.islands.iter().zip(self.allowances());
        if islands.any(|(island, allowance)| island.is_busy(allowance, &self.rules)) {
            return None;
        }
        let reason = self.reason_to_stop();
        if reason.is_none() {
            self.end_epoch();
        }
        reason
    }

    /// Threads serve the islands in short turns, so that all reach the end of the epoch together
    /// and no thread waits long for the last.
    fn take_turns(&mut self, pool: Option<&ThreadPool>, should_pause: impl Fn() -> bool + Sync) {
        let (allowances, rules) = (self.allowances(), &self.rules);
        let pool = pool.filter(|_| self.islands.len() > 1);
        let mut waiting: Vec<_> = self.islands.iter_mut().zip(allowances).collect();
        waiting.sort_by_key(|(island, _)| island.ledger.evaluations);
        let queue = Mutex::new(VecDeque::from(waiting));
        let queue = || queue.lock().unwrap_or_else(PoisonError::into_inner);
        let serve = || {
            // In a closure, so that the lock is not held during the turn.
            let next = || queue().pop_front();
            while let Some((island, allowance)) = next() {
                island.advance(
                    allowance.min(island.ledger.evaluations + TURN),
                    rules,
                    &should_pause,
                );
                if island.is_busy(allowance, rules) && !should_pause() {
                    queue().push_back((island, allowance));
                }
            }
        };
        match pool {
            Some(pool) => drop(pool.broadcast(|_| serve())),
            None => serve(),
        }
    }

    fn epoch_end(&self) -> u64 {
        (self.calendar.completed_epochs + 1).saturating_mul(self.migration.interval)
    }

    /// The count of evaluations that each island may reach in this epoch.
    ///
    /// The budget is dealt like cards, so a run with a larger one extends a run with a smaller.
    fn allowances(&self) -> Vec<u64> {
        let is_retired = |island: &&Island<'_, P>| island.is_retired(&self.rules.stop);
        let retired = || self.islands.iter().filter(is_retired);
        let spent: u64 = retired().map(|island| island.ledger.evaluations).sum();
        let budget = self.rules.stop.budget().saturating_sub(spent);
        let active = (self.islands.len() - retired().count()).max(1) as u64;
        let mut seat = 0;
        let allowance = |island| {
            let share = budget / active + u64::from(seat < budget % active);
            seat += u64::from(!is_retired(&island));
            share.min(self.epoch_end())
        };
        self.islands.iter().map(allowance).collect()
    }

    fn is_stagnant(&self) -> bool {
        let length = match &self.islands[..] {
            [lone] => lone.ledger.stall.length,
            _ => self.calendar.stall.length,
        };
        self.rules
            .stop
            .stagnation
            .is_some_and(|limit| length >= limit)
    }

    fn reason_to_stop(&self) -> Option<StopReason> {
        let stop = &self.rules.stop;
        if stop.is_target(self.best_fitness()) {
            Some(StopReason::Target)
        } else if self.islands.iter().all(|island| island.ledger.converged) {
            Some(StopReason::Converged)
        } else if self.islands.iter().all(|island| island.is_retired(stop)) {
            Some(StopReason::Generations)
        } else if self.evaluations() >= stop.budget() {
            Some(StopReason::Evaluations)
        } else {
            self.is_stagnant().then_some(StopReason::Stagnation)
        }
    }

    fn end_epoch(&mut self) {
        let (evaluations, best) = (self.evaluations(), self.best_fitness());
        let calendar = &mut self.calendar;
        let elapsed = evaluations - calendar.evaluations_at_last_epoch;
        calendar.stall.record(best, elapsed, STAGNATION_TOLERANCE);
        calendar.evaluations_at_last_epoch = evaluations;
        calendar.completed_epochs += 1;

        let routes = self
            .migration
            .topology
            .routes(self.islands.len(), &mut calendar.rng);
        if routes.is_empty() {
            return;
        }
        let emigrants: Vec<Population> = self
            .islands
            .iter_mut()
            .map(|island| island.emigrants(self.migration))
            .collect();
        for (from, to) in routes {
            if !self.islands[to].is_retired(&self.rules.stop) {
                self.islands[to].ledger.inbox.extend_from(&emigrants[from]);
            }
        }
    }

    pub(super) fn save(&self) -> postcard::Result<Vec<u8>> {
        let islands: Vec<_> = self
            .islands
            .iter()
            .map(Island::save)
            .collect::<Result<_, _>>()?;
        postcard::to_stdvec(&(&self.calendar, islands))
    }

    pub(super) fn load(&mut self, bytes: &[u8]) -> postcard::Result<()> {
        let (calendar, saved): (Calendar, Vec<&[u8]>) = postcard::from_bytes(bytes)?;
        self.calendar = calendar;
        self.islands
            .iter_mut()
            .zip(saved)
            .try_for_each(|(island, bytes)| island.load(bytes))
    }
}
