//! How the objective moved during a run, on each island.

use periapse_optim::Outcome;
use serde::{Deserialize, Serialize};

use crate::figure::{Axis, Plot, Style};

/// Only the first so many islands are recorded.
const MAX_ISLANDS: usize = 24;
/// An island keeps about this many generations.
const KEPT: usize = 100;

/// The record of a run. The searches of a run follow one another on each island.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(transparent)]
pub(crate) struct Convergence(Vec<Vec<Entry>>);

/// The island's evaluations, its best objective so far, and one generation's best, mean and worst.
type Entry = (u64, Option<f64>, Option<f64>, Option<f64>, Option<f64>);

/// Gathers a [`Convergence`].
#[derive(Clone, Default, Serialize, Deserialize)]
pub(crate) struct Recorder {
    islands: Vec<Island>,
}

#[derive(Clone, Default, Serialize, Deserialize)]
struct Island {
    entries: Vec<Entry>,
    evaluations: u64,
    /// The least minimised objective of its earlier searches that kept their constraints.
    record: Option<f64>,
}

impl Recorder {
    /// `sign` turns what was minimised into the mission's objective.
    pub fn add_search(&mut self, outcome: &Outcome, sign: f64) {
        let share = outcome.evaluations / outcome.history.len().max(1) as u64;
        for (index, history) in outcome.history.iter().enumerate().take(MAX_ISLANDS) {
            let island = self.island(index);
            let earlier = island.record.unwrap_or(f64::INFINITY);
            let shown = |value: f64| stored(sign * value);
            island.entries.extend(history.iter().map(|generation| {
                (
                    island.evaluations + generation.evaluations,
                    shown(generation.best_so_far.min(earlier)),
                    shown(generation.best),
                    shown(generation.mean),
                    shown(generation.worst),
                )
            }));
            if let Some(last) = history.last() {
                island.evaluations += share.max(last.evaluations);
                if outcome.best.is_feasible() {
                    island.record = Some(last.best_so_far.min(earlier));
                }
            }
            island.stay_small();
        }
    }

    /// Work outside a search, which has no population, counts as the first island's.
    pub fn add_step(&mut self, evaluations: u64, best: Option<f64>) {
        let island = self.island(0);
        island.evaluations += evaluations;
        if let Some(best) = best {
            let entry = (island.evaluations, stored(best), None, None, None);
            island.entries.push(entry);
            island.stay_small();
        }
    }

    pub fn finish(self) -> Convergence {
        let islands = self.islands.iter().map(|island| thinned(&island.entries));
        Convergence(islands.filter(|entries| !entries.is_empty()).collect())
    }

    fn island(&mut self, index: usize) -> &mut Island {
        if self.islands.len() <= index {
            self.islands.resize_with(index + 1, Island::default);
        }
        &mut self.islands[index]
    }
}

impl Island {
    fn stay_small(&mut self) {
        if self.entries.len() > 10 * KEPT {
            self.entries = thinned(&self.entries);
        }
    }
}

/// Seven figures, which is more than a plot shows.
fn stored(value: f64) -> Option<f64> {
    let rounded = format!("{value:.6e}").parse().ok();
    rounded.filter(|value: &f64| value.is_finite())
}

/// The first entry, and the last in each of [`KEPT`] equal spans of evaluations.
fn thinned(entries: &[Entry]) -> Vec<Entry> {
    let Some((first, rest)) = entries.split_first() else {
        return Vec::new();
    };
    let width = 1 + rest.last().map_or(0, |last| last.0) / KEPT as u64;
    let spans = rest.chunk_by(|a, b| a.0 / width == b.0 / width);
    let kept = spans.filter_map(<[Entry]>::last);
    [first].into_iter().chain(kept).copied().collect()
}

impl Convergence {
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// The best so far on every island, then each island's generations.
    pub fn plots(&self, objective: &Axis) -> Vec<Plot> {
        let islands = || (1..).zip(self.0.iter().take(MAX_ISLANDS));
        let blank = |name: &str, title: &str| {
            let x = match self.0.len() {
                1 => "evaluations",
                _ => "evaluations on the island",
            };
            Plot::new(name, title, [x, "count"], objective.words())
        };
        let curve = |entries: &[Entry], value: fn(&Entry) -> Option<f64>| -> Vec<[f64; 2]> {
            let point = |entry: &Entry| Some([entry.0 as f64, value(entry)?]);
            entries.iter().filter_map(point).collect()
        };
        let mut overview = blank("convergence", "Best so far");
        let mut details = Vec::new();
        for (number, entries) in islands() {
            let label = match self.0.len() {
                1 => String::new(),
                _ => format!("island {number}"),
            };
            overview = overview.with(&label, Style::Line, curve(entries, |entry| entry.1));
            if entries.iter().any(|entry| entry.2.is_some()) {
                let title = format!("Each generation on island {number}");
                let plot = blank(&format!("island-{number}"), &title)
                    .with("best", Style::Line, curve(entries, |entry| entry.2))
                    .with("mean", Style::Line, curve(entries, |entry| entry.3))
                    .with("worst", Style::Line, curve(entries, |entry| entry.4));
                details.push(plot);
            }
        }
        let plots = [overview].into_iter().chain(details);
        let has_points = |plot: &Plot| plot.series.iter().any(|it| !it.points.is_empty());
        plots
            .filter(has_points)
            .map(|plot| plot.logarithmic_beyond(1, 4.0))
            .collect()
    }
}
