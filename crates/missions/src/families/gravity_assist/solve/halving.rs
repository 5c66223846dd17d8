//! Shares a budget among many tours, in rounds that each drop the worse ones.

use std::cmp::Ordering;
use std::time::{Duration, Instant};

use periapse_optim::Error::NoFiniteValue;
use periapse_optim::Solution;
use serde::{Deserialize, Serialize};

use crate::families::gravity_assist::problem::Tour;
use crate::search::checkpoint::{FamilyCheckpoint, Format};
use crate::search::job::{Job, RunState};
use crate::{Error, Result};

/// Each round spends an equal share of the budget, on the best quarter of the last one's field.
const ROUNDS: u64 = 3;
const THINNING: usize = 4;
/// How many are ranked, and so the fewest that go on to a round.
pub(crate) const RANKED: usize = 10;
const SAVE_INTERVAL: Duration = Duration::from_secs(2);

/// The number of a tour, and its best solution so far.
type Entry = (usize, Option<Solution>);

#[derive(Serialize, Deserialize)]
struct Standing {
    round: u64,
    /// The place in the field that is searched next.
    next: usize,
    /// The evaluations of each search of this round.
    share: u64,
    field: Vec<Entry>,
}

/// The tours that are left, best first. About a planet the first tour, which has no flyby, is always
/// kept, to show what flybys save. A checkpoint is saved only between whole searches.
pub(crate) fn run(tours: &[&Tour], job: &mut Job<'_>) -> Result<Vec<Entry>> {
    let format = Format {
        magic: "PERIAPSE-ROUTE-1",
        name: "a sequence search",
        setting: ("budget", job.budget()),
    };
    let saves = FamilyCheckpoint::of(job, format);
    let mut standing = Standing {
        round: 0,
        next: 0,
        share: 0,
        field: (0..tours.len()).map(|index| (index, None)).collect(),
    };
    if let Some((saved, state)) = job.shared(saves.load::<(Standing, RunState)>()?)? {
        standing = saved;
        job.restore(state);
    }
    let mut saved_at = Instant::now();
    while standing.round < ROUNDS && !job.is_over() && job.evaluations < job.budget() {
        if standing.next == 0 || saved_at.elapsed() >= SAVE_INTERVAL {
            saves.save(&(&standing, job.state()), job);
            saved_at = Instant::now();
        }
        standing.search_next(tours, job)?;
    }
    if !job.is_over() {
        saves.save(&(&standing, job.state()), job);
    }
    standing.sort();
    Ok(standing.field)
}

impl Standing {
    fn search_next(&mut self, tours: &[&Tour], job: &mut Job<'_>) -> Result<()> {
        if self.next == 0 {
            let searches = (ROUNDS - self.round) * self.field.len() as u64;
            self.share = ((job.budget() - job.evaluations) / searches).max(1);
        }
        let (index, best) = &mut self.field[self.next];
        match job.part(tours[*index], self.share) {
            Ok(outcome) if rank(Some(&outcome.best)) < rank(best.as_ref()) => {
                *best = Some(outcome.best);
            }
            Ok(_) | Err(Error::Optim(NoFiniteValue { .. })) => {}
            Err(error) => return Err(error),
        }
        self.next += 1;
        if self.next == self.field.len() {
            self.sort();
            let dropped = (self.field).split_off(
                self.field
                    .len()
                    .min(RANKED.max(self.field.len() / THINNING)),
            );
            let is_yardstick = |entry: &Entry| entry.0 == 0 && tours[0].plan().is_about_a_planet();
            self.field.extend(dropped.into_iter().filter(is_yardstick));
            (self.round, self.next) = (self.round + 1, 0);
        }
        Ok(())
    }

    fn sort(&mut self) {
        let order = |a: &Entry, b: &Entry| rank(a.1.as_ref()).partial_cmp(&rank(b.1.as_ref()));
        self.field
            .sort_by(|a, b| order(a, b).unwrap_or(Ordering::Equal));
    }
}

fn rank(best: Option<&Solution>) -> (f64, f64) {
    best.map_or((f64::INFINITY, 0.0), |it| (it.violation, it.objective()))
}
