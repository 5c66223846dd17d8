//! What a search reports, during and after.

use serde::{Deserialize, Serialize};

use crate::{Error, Fitness, Population, Solution, StopReason};

/// The result of a search.
#[derive(Debug)]
#[non_exhaustive]
pub struct Outcome {
    /// The best point evaluated, by first objective. If no feasible point was found it is the
    /// least infeasible: see [`Solution::is_feasible`].
    pub best: Solution,
    /// The non-dominated solutions, by rising first objective. With one objective, just the best.
    pub front: Vec<Solution>,
    /// The number of evaluations, those before a resume included.
    pub evaluations: u64,
    /// Wall-clock time in this process.
    pub seconds: f64,
    /// What ended the search.
    pub stopped_by: StopReason,
    /// For each island, at most 256 evenly spaced generations, those before a resume included.
    pub history: Vec<Vec<Generation>>,
    /// Set if the last checkpoint could not be written. The search goes on regardless.
    pub checkpoint_error: Option<Error>,
}

/// The first objective over one generation of one island. Failed candidates are left out, and the
/// values are infinite if all failed.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Generation {
    /// The island, from zero.
    pub island: usize,
    /// The island's count of generations, from one.
    pub number: u64,
    /// The island's count of evaluations.
    pub evaluations: u64,
    /// The objective of the fittest candidate.
    pub best: f64,
    /// The mean objective.
    pub mean: f64,
    /// The objective of the least fit candidate.
    pub worst: f64,
    /// The objective of the fittest point that the island has evaluated.
    pub best_so_far: f64,
}

impl Generation {
    pub(super) fn of(
        candidates: &Population,
        island: usize,
        number: u64,
        evaluations: u64,
        record: Fitness,
    ) -> Self {
        let fitness = candidates.fitness();
        let (mut best, mut worst, mut count) = (Fitness::WORST, None::<Fitness>, 0_usize);
        // This runs for every candidate of a search, and floats compare in fewer steps than `Fitness` does.
        let is_below = |a: Fitness, b: Fitness| {
            (a.violation(), a.objective()) < (b.violation(), b.objective())
        };
        let finite = || fitness.iter().copied().filter(|it| it.is_finite());
        for own in finite() {
            if is_below(own, best) {
                best = own;
            }
            if worst.is_none_or(|worst| is_below(worst, own)) {
                worst = Some(own);
            }
            count += 1;
        }
        let shares = finite().map(|fitness| fitness.objective() / count as f64);
        Self {
            island,
            number,
            evaluations,
            best: best.objective(),
            mean: shares.reduce(|a, b| a + b).unwrap_or(f64::INFINITY),
            worst: worst.unwrap_or(Fitness::WORST).objective(),
            best_so_far: record.objective(),
        }
    }
}

/// What an observer is shown.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Progress<'a> {
    /// Evaluations so far, over all islands.
    pub evaluations: u64,
    /// Wall-clock time so far in this process.
    pub seconds: f64,
    /// The best fitness so far, over all islands.
    pub best: Fitness,
    /// Every generation completed since the last call; those of one island are in order.
    pub generations: &'a [Generation],
}

/// A record of generations that thins itself, so that it stays small however long the search.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(super) struct History {
    halvings: u32,
    pub(super) entries: Vec<Generation>,
}

impl History {
    const CAPACITY: usize = 256;

    pub(super) fn wants(&self, number: u64) -> bool {
        (number - 1).trailing_zeros() >= self.halvings
    }

    pub(super) fn push(&mut self, generation: Generation) {
        self.entries.push(generation);
        if self.entries.len() > Self::CAPACITY {
            self.halvings += 1;
            self.entries = self.entries.iter().copied().step_by(2).collect();
        }
    }
}
