//! The schedule of a search: islands work apart for an epoch, then exchange migrants.
//!
//! An epoch is a fixed number of evaluations an island, and all that crosses between islands does
//! so at its end. Threads, ranks, pauses and resumes therefore change nothing.

use std::collections::VecDeque;
use std::sync::{Mutex, PoisonError};

use rayon::ThreadPool;
use serde::{Deserialize, Serialize};

use super::island::{Island, Rules, Standing};
use crate::cluster::team::{Team, undeal};
use crate::fitness::Stall;
use crate::islands::Migration;
use crate::stop::{STAGNATION_TOLERANCE, StopReason};
use crate::{Error, Fitness, Problem, Rng};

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

/// What a rank's clock and interrupt flag ask of all ranks.
#[derive(Clone, Copy, Default, Serialize, Deserialize)]
pub(super) struct Requests {
    pub(super) halt: Option<StopReason>,
    pub(super) save: bool,
}

/// Every rank keeps the same calendar and standings, and so takes the same decisions.
pub(super) struct Archipelago<'a, P: ?Sized> {
    pub(super) team: Team<'a>,
    /// The islands of this rank.
    pub(super) islands: Vec<Island<'a, P>>,
    /// Those of all ranks, as of the last [`Self::confer`].
    pub(super) standings: Vec<Standing>,
    pub(super) calendar: Calendar,
    pub(super) migration: &'a Migration,
    pub(super) rules: Rules,
}

impl<P: Problem + ?Sized> Archipelago<'_, P> {
    pub(super) fn evaluations(&self) -> u64 {
        self.standings.iter().map(|island| island.evaluations).sum()
    }

    pub(super) fn best_fitness(&self) -> Fitness {
        let records = self.standings.iter().map(|island| island.best);
        records.min().unwrap_or(Fitness::WORST)
    }

    /// Brings the standings up to date, and gives what any rank requests.
    pub(super) fn confer(&mut self, own: Requests) -> Result<Requests, Error> {
        let held = self.islands.iter().map(|i| i.standing(&self.rules));
        let news = self.team.exchange((own, held.collect::<Vec<_>>()))?;
        let requests = Requests {
            halt: news.iter().find_map(|(requests, _)| requests.halt),
            save: news.iter().any(|(requests, _)| requests.save),
        };
        self.standings = undeal(news.into_iter().map(|(_, standings)| standings));
        Ok(requests)
    }

    /// Ends the epoch if every island has finished it. Gives a reason if the search is over.
    pub(super) fn review(&mut self) -> Result<Option<StopReason>, Error> {
        // An island that has just retired leaves its share of the budget to the others.
        let mut islands = self.standings.iter().zip(self.allowances());
        if islands.any(|(island, allowance)| island.is_busy(allowance)) {
            return Ok(None);
        }
        let reason = self.reason_to_stop();
        if reason.is_none() {
            self.end_epoch()?;
        }
        Ok(reason)
    }

    /// Works until the epoch ends or `should_pause`.
    ///
    /// Threads serve the islands in short turns, so that all reach the end of the epoch together
    /// and no thread waits long for the last.
    pub(super) fn take_turns(
        &mut self,
        pool: Option<&ThreadPool>,
        should_pause: impl Fn() -> bool + Sync,
    ) {
        let (allowances, rules) = (self.allowances(), &self.rules);
        let pool = pool.filter(|_| self.islands.len() > 1);
        let mut waiting: Vec<_> = (self.islands.iter_mut())
            .map(|island| (allowances[island.index], island))
            .collect();
        waiting.sort_by_key(|(_, island)| island.ledger.evaluations);
        let queue = Mutex::new(VecDeque::from(waiting));
        let queue = || queue.lock().unwrap_or_else(PoisonError::into_inner);
        let serve = || {
            // In a closure, so that the lock is not held during the turn.
            let next = || queue().pop_front();
            while let Some((allowance, island)) = next() {
                island.advance(
                    allowance.min(island.ledger.evaluations + TURN),
                    rules,
                    &should_pause,
                );
                if island.standing(rules).is_busy(allowance) && !should_pause() {
                    queue().push_back((allowance, island));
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
        let retired = || self.standings.iter().filter(|island| island.retired);
        let spent: u64 = retired().map(|island| island.evaluations).sum();
        let budget = self.rules.stop.budget().saturating_sub(spent);
        let active = (self.standings.len() - retired().count()).max(1) as u64;
        let mut seat = 0;
        let allowance = |island: &Standing| {
            let share = budget / active + u64::from(seat < budget % active);
            seat += u64::from(!island.retired);
            share.min(self.epoch_end())
        };
        self.standings.iter().map(allowance).collect()
    }

    pub(super) fn is_stagnant(&self) -> bool {
        let length = match &self.standings[..] {
            [lone] => lone.stall,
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
        } else if self.standings.iter().all(|island| island.converged) {
            Some(StopReason::Converged)
        } else if self.standings.iter().all(|island| island.retired) {
            Some(StopReason::Generations)
        } else if self.evaluations() >= stop.budget() {
            Some(StopReason::Evaluations)
        } else {
            self.is_stagnant().then_some(StopReason::Stagnation)
        }
    }

    fn end_epoch(&mut self) -> Result<(), Error> {
        let (evaluations, best) = (self.evaluations(), self.best_fitness());
        let calendar = &mut self.calendar;
        let elapsed = evaluations - calendar.evaluations_at_last_epoch;
        calendar.stall.record(best, elapsed, STAGNATION_TOLERANCE);
        calendar.evaluations_at_last_epoch = evaluations;
        calendar.completed_epochs += 1;

        let routes = self
            .migration
            .topology
            .routes(self.standings.len(), &mut calendar.rng);
        if routes.is_empty() {
            return Ok(());
        }
        let held = self.islands.iter_mut();
        let leaving = held.map(|island| island.emigrants(self.migration));
        let emigrants = self.team.share(leaving.collect())?;
        let mut inboxes: Vec<_> = self.standings.iter().map(|_| None).collect();
        for island in &mut self.islands {
            if !self.standings[island.index].retired {
                inboxes[island.index] = Some(&mut island.ledger.inbox);
            }
        }
        for (from, to) in routes {
            if let Some(inbox) = &mut inboxes[to] {
                inbox.extend_from(&emigrants[from]);
            }
        }
        Ok(())
    }

    /// The state of all islands, on the leader. The inner error is an optimiser's.
    pub(super) fn save(&self) -> Result<postcard::Result<Vec<u8>>, Error> {
        let held = self.islands.iter().map(Island::save).collect();
        let islands: postcard::Result<Vec<_>> = self.team.collect(held)?.into_iter().collect();
        Ok(islands.and_then(|islands| postcard::to_stdvec(&(&self.calendar, islands))))
    }

    pub(super) fn load(&mut self, bytes: &[u8]) -> postcard::Result<()> {
        let (calendar, saved): (Calendar, Vec<&[u8]>) = postcard::from_bytes(bytes)?;
        self.calendar = calendar;
        (self.islands.iter_mut())
            .try_for_each(|island| island.load(saved.get(island.index).unwrap_or(&&[][..])))
    }
}
