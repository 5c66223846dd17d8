//! The value to go of a partial schedule, by Lagrangian relaxation.
//!
//! Let Lₛ, Mₛ and Sₛ count the large, middle and small triangles of source s. The rules Lₛ ≤ 1,
//! Mₛ = Lₛ and Sₛ = Lₛ get the multipliers λₛ, μₛ and νₛ:
//!
//! ```text
//! maximise  Σ scores + Σₛ λₛ (1 − Lₛ) + μₛ (Mₛ − Lₛ) + νₛ (Sₛ − Lₛ)
//! ```
//!
//! Only the spacing is left, so this is a longest path through the opportunities. The multipliers
//! move against the subgradient until that path nearly keeps the rules. A source that is hard to
//! come back to then has large ones, and its large triangle is worth less.

use super::opportunities::{Opportunity, Target};
use super::sizes::{self, LARGE, MIDDLE, REPEAT_WEIGHTS, SMALL};
use crate::gtoc8::model::rules::MIN_SPACING;
use crate::gtoc8::model::score::Repeats;
use crate::gtoc8::problem::sweep::value::{PENDING_LEVELS, Row};

/// Of the subgradient method. More give better multipliers, at a cost in each search. Empirical.
const ROUNDS: i32 = 300;
/// Where μ and ν start, in millions of km: half way to [`HIGHEST_MULTIPLIER`].
const FIRST_MULTIPLIER: f64 = 3.0;
/// The first and last steps, which fall geometrically. Their sum, about 30, can cross that range
/// several times.
const STEPS: [f64; 2] = [0.4, 0.01];
/// About the most that a source loses without a repeat, and so the most that one can be worth.
const HIGHEST_MULTIPLIER: f64 = 6.0;
/// What a repeat that is never made loses beyond its multiplier. Empirical.
const UNMET_PENALTY: f32 = 2.0;
/// The share of its time window that an opportunity can count on, in a long chain of them.
/// Empirical.
const USUAL_WINDOW: f64 = 0.2;

pub struct Multipliers {
    /// By target: λ, μ and ν.
    by_target: Vec<[f64; 3]>,
    /// By the number of opportunities left, the longest path for each number pending.
    paths: Vec<Row>,
}

/// An opportunity, taken at one size.
struct Choice {
    opportunity: usize,
    target: usize,
    size: usize,
    score: f64,
    /// The choices that can precede it.
    before: usize,
}

impl Choice {
    fn gain(&self, multipliers: &[[f64; 3]]) -> f64 {
        let multipliers = &multipliers[self.target];
        self.score
            + if self.size == LARGE {
                -multipliers.iter().sum::<f64>()
            } else {
                multipliers[self.size]
            }
    }
}

impl Multipliers {
    /// For a schedule that has these `opportunities` left, and has `seen` each target so far.
    pub fn new(opportunities: &[Opportunity], targets: &[Target], seen: &[Repeats]) -> Self {
        let choices = choices(opportunities, targets, seen);
        let mut by_target = vec![[0.0, FIRST_MULTIPLIER, FIRST_MULTIPLIER]; targets.len()];
        let mut longest = vec![0.0; choices.len() + 1];
        for round in 0..ROUNDS {
            for (index, choice) in choices.iter().enumerate() {
                let with_it = choice.gain(&by_target) + longest[choice.before];
                longest[index + 1] = if with_it > longest[index] {
                    with_it
                } else {
                    longest[index]
                };
            }
            let step = STEPS[0] * (STEPS[1] / STEPS[0]).powf(f64::from(round) / f64::from(ROUNDS));
            let mut left = choices.len();
            while longest[left] > 0.0 {
                let choice =
                    &choices[longest.partition_point(|&length| length < longest[left]) - 1];
                match (choice.size, &mut by_target[choice.target]) {
                    (LARGE, multipliers) => {
                        *multipliers = multipliers.map(|multiplier| multiplier + step)
                    }
                    (size, multipliers) => multipliers[size] -= step,
                }
                left = choice.before;
            }
            for (multipliers, seen) in by_target.iter_mut().zip(seen) {
                multipliers[LARGE] = (multipliers[LARGE] - step).max(0.0);
                for pending in multipliers
                    .iter_mut()
                    .skip(seen.count())
                    .filter(|_| seen.count() > 0)
                {
                    *pending = (*pending + step).min(HIGHEST_MULTIPLIER);
                }
            }
        }
        let paths = paths_by_pending(&choices, &by_target, opportunities.len());
        Self { by_target, paths }
    }

    /// What the multipliers' terms take from a target's score at this size.
    pub fn charge(&self, target: usize, size: usize) -> f64 {
        let multipliers = self.by_target[target];
        if size == LARGE {
            multipliers.iter().sum()
        } else {
            -multipliers[size]
        }
    }

    /// The value of the first so many opportunities, before the charges.
    pub fn value_to_go(&self, left: usize, pending: usize) -> f64 {
        self.paths[left][pending].into()
    }
}

fn choices(opportunities: &[Opportunity], targets: &[Target], seen: &[Repeats]) -> Vec<Choice> {
    let mut choices: Vec<Choice> = Vec::new();
    for (index, opportunity) in opportunities.iter().enumerate() {
        let latest = opportunity.time + USUAL_WINDOW * opportunity.half_window - MIN_SPACING;
        let before =
            choices.partition_point(|choice| opportunities[choice.opportunity].time <= latest);
        for size in [LARGE, MIDDLE, SMALL] {
            if sizes::admits(&seen[opportunity.target], size, opportunity.height) {
                let score = 1e-6
                    * REPEAT_WEIGHTS[size]
                    * opportunity.height
                    * targets[opportunity.target].weight;
                choices.push(Choice {
                    opportunity: index,
                    target: opportunity.target,
                    size,
                    score,
                    before,
                });
            }
        }
    }
    choices
}

fn paths_by_pending(
    choices: &[Choice],
    multipliers: &[[f64; 3]],
    opportunities: usize,
) -> Vec<Row> {
    let mut row: Row = std::array::from_fn(|pending| -UNMET_PENALTY * pending as f32);
    let mut paths = vec![row];
    for choice in choices {
        paths.resize(choice.opportunity + 1, row);
        let rest = &paths[choice
            .before
            .checked_sub(1)
            .map_or(0, |last| choices[last].opportunity + 1)];
        let (levels, rest) = match choice.size {
            LARGE => (&mut row[..PENDING_LEVELS - 2], &rest[2..]),
            _ => (&mut row[1..], &rest[..]),
        };
        let gain = choice.gain(multipliers) as f32;
        for (best, rest) in levels.iter_mut().zip(rest) {
            *best = if gain + rest > *best {
                gain + rest
            } else {
                *best
            };
        }
    }
    paths.resize(opportunities + 1, row);
    paths
}
