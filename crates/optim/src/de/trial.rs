//! Mutation and crossover.

use rand::RngCore;
use serde::{Deserialize, Serialize};

use super::control::Parameters;
use crate::{Population, Rng};

/// How [`De`](super::De) builds a mutant from members `a`, `b` and `c`, drawn at random.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum DeStrategy {
    /// `c + F (a - b)`: explores most.
    Rand,
    /// `best + F (a - b)`: converges fastest.
    Best,
    /// `x + F (leader - x) + F (a - b)`, for parent `x` and one of the best few members. `b` may
    /// also be a recently beaten parent.
    CurrentToPbest,
}

#[derive(Debug, Default, Serialize, Deserialize)]
pub(super) struct Breeder {
    /// Recently beaten parents, a row each.
    archive: Vec<f64>,
    #[serde(skip)]
    dice: Vec<u16>,
}

impl Breeder {
    pub(super) fn remember(&mut self, members: &Population, index: usize, rng: &mut Rng) {
        let dimension = members.dimension();
        self.archive.truncate(members.len() * dimension);
        if self.archive.len() < members.len() * dimension {
            self.archive.extend_from_slice(members.point(index));
        } else {
            let slot = rng.below(members.len());
            self.archive[slot * dimension..][..dimension].copy_from_slice(members.point(index));
        }
    }

    pub(super) fn breed(
        &mut self,
        strategy: DeStrategy,
        elite_fraction: f64,
        members: &Population,
        parameters: &[Parameters],
        candidates: &mut Population,
        rng: &mut Rng,
    ) {
        let (size, dimension) = (members.len(), members.dimension());
        let leaders = leaders(strategy, elite_fraction, members);
        let archived = self.archive.len() / dimension;
        self.dice.resize(dimension.next_multiple_of(4), 0);
        let trials = candidates.add_many(size).chunks_exact_mut(dimension);
        for (index, (trial, parameters)) in trials.zip(parameters).enumerate() {
            let parent = members.point(index);
            let a = rng.below_except(size, [index]);
            let b = rng.below_except(size + archived, [index, a]);
            let (leader, pull) = match strategy {
                DeStrategy::Rand => (rng.below_except(size, [index, a, b]), 1.0),
                DeStrategy::Best => (leaders[0], 1.0),
                DeStrategy::CurrentToPbest => {
                    (leaders[rng.below(leaders.len())], parameters.weight)
                }
            };
            let (leader, a) = (members.point(leader), members.point(a));
            let b = match b.checked_sub(size) {
                Some(slot) => &self.archive[slot * dimension..][..dimension],
                None => members.point(b),
            };

            // Four 16-bit dice from each random number; one variable always crosses over.
            for dice in self.dice.as_chunks_mut::<4>().0 {
                let bits = rng.next_u64();
                *dice = [0, 16, 32, 48].map(|shift| (bits >> shift) as u16);
            }
            self.dice[rng.below(dimension)] = 0;
            let dice = &self.dice[..dimension];
            let threshold = (parameters.crossover * f64::from(u16::MAX)) as u16;
            for j in 0..dimension {
                let x = parent[j];
                let mutant = x + pull * (leader[j] - x) + parameters.weight * (a[j] - b[j]);
                // A mutant beyond a bound goes halfway from its parent to that bound.
                let mutant = if mutant < 0.0 { 0.5 * x } else { mutant };
                let mutant = if mutant > 1.0 { 0.5 * x + 0.5 } else { mutant };
                trial[j] = std::hint::select_unpredictable(dice[j] <= threshold, mutant, x);
            }
        }
    }
}

fn leaders(strategy: DeStrategy, elite_fraction: f64, members: &Population) -> Vec<usize> {
    match strategy {
        DeStrategy::Rand => Vec::new(),
        DeStrategy::Best => members.best().into_iter().collect(),
        DeStrategy::CurrentToPbest => {
            let mut ranking = members.ranking();
            ranking.truncate(((elite_fraction * members.len() as f64).round() as usize).max(2));
            ranking
        }
    }
}
