//! Judges whether a descent is still worth its evaluations.

use std::collections::VecDeque;

use serde::{Deserialize, Serialize};

use crate::{Fitness, Population};

/// A descent has settled when a window gains less than this share of its value or its whole gain.
const SETTLED: f64 = 1e-5;
/// A descent is stuck when its median has not improved in this many windows.
const STUCK_WINDOWS: usize = 4;

/// Most descents end in a poor minimum, and that shows long before they converge: at their present
/// pace they would not reach the record in many times the span over which the pace was measured.
#[derive(Debug, Serialize, Deserialize)]
pub(super) struct Pace {
    /// The generations over which the pace is measured.
    window: usize,
    /// How many windows a descent may need to reach the record.
    patience: f64,
    /// The lowest median so far, at each recent generation, newest first.
    medians: VecDeque<Fitness>,
    first_median: Fitness,
    generations: u64,
    settled_at: Option<u64>,
}

impl Pace {
    pub(super) fn new(window: usize, patience: f64) -> Self {
        Self {
            window,
            patience,
            medians: VecDeque::new(),
            first_median: Fitness::WORST,
            generations: 0,
            settled_at: None,
        }
    }

    /// Takes in a generation of a descent whose best is `best`. `record` is that of the whole
    /// search.
    pub(super) fn is_worth_more(
        &mut self,
        generation: &Population,
        best: Fitness,
        record: Fitness,
    ) -> bool {
        let mut fitness = generation.fitness().to_vec();
        let median = *fitness.select_nth_unstable(generation.len() / 2).1;
        let lowest = self
            .medians
            .front()
            .map_or(median, |&lowest| lowest.min(median));
        self.medians.truncate(STUCK_WINDOWS * self.window);
        self.medians.push_front(lowest);
        self.generations += 1;
        if !self.first_median.is_feasible() {
            self.first_median = median;
        }
        let Some(&earlier) = self.medians.get(self.window) else {
            return true;
        };
        if self.medians.get(STUCK_WINDOWS * self.window) == Some(&lowest) {
            return false;
        }

        // The spread within a generation is gain still to come.
        let gain = fall(earlier, lowest) + fall(median, generation.best_fitness());
        let (size, deficit) = match best.is_feasible() {
            true => (best.objective().abs(), fall(best, record.min(best))),
            false => (best.violation(), best.violation() - record.violation()),
        };
        if gain <= SETTLED * size.min(fall(self.first_median, best)) {
            self.settled_at.get_or_insert(self.generations);
        }
        match self.settled_at {
            // A new record gets as long again, for its last digits.
            Some(settled_at) => best < record && self.generations < 2 * settled_at,
            None => gain * self.patience >= deficit,
        }
    }
}

/// How far `to` is below `from`, in objective if both are feasible and in violation if neither is.
/// Otherwise there is no measure, and it counts as boundless.
fn fall(from: Fitness, to: Fitness) -> f64 {
    match (from.is_feasible(), to.is_feasible()) {
        (true, true) => from.objective() - to.objective(),
        (false, false) if from.is_finite() => from.violation() - to.violation(),
        _ => f64::INFINITY,
    }
}
