//! Choosing parents.

use std::fmt::Debug;

use serde::{Deserialize, Serialize};

use crate::error::{Error, MAX_POPULATION, within};
use crate::{Fitness, Rng};

/// A way to choose parents.
pub trait Select: Debug + Send + Sync {
    /// Fills `parents` with indices into `ranked`, the members' fitnesses from best to worst.
    /// Consecutive parents mate.
    fn select(&self, ranked: &[Fitness], parents: &mut [usize], rng: &mut Rng);

    /// Refuses bad settings before the run.
    ///
    /// # Errors
    /// None by default.
    fn check(&self) -> Result<(), Error> {
        Ok(())
    }
}

/// The built-in ways to choose parents.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case", deny_unknown_fields)]
#[non_exhaustive]
pub enum Selection {
    /// Chances in proportion to `1 / objective`. If some objective is not positive, or some member
    /// infeasible, that has no meaning, and chances fall linearly with rank instead.
    Roulette,
    /// The best of a few members drawn at random.
    Tournament {
        /// How many are drawn.
        size: usize,
    },
    /// Any of the best members, with equal chances.
    Truncation {
        /// The share of the members that may mate.
        fraction: f64,
    },
}

impl Select for Selection {
    fn select(&self, ranked: &[Fitness], parents: &mut [usize], rng: &mut Rng) {
        let count = ranked.len();
        match *self {
            Self::Roulette => {
                let wheel = wheel(ranked);
                let total = wheel.last().copied().unwrap_or(0.0);
                parents.fill_with(|| {
                    let ball = total * rng.uniform();
                    wheel.partition_point(|&edge| edge < ball)
                });
            }
            Self::Tournament { size } => {
                parents.fill_with(|| (0..size).map(|_| rng.below(count)).min().unwrap_or(0));
            }
            Self::Truncation { fraction } => {
                parents.fill_with(|| rng.below((fraction * count as f64).ceil() as usize));
            }
        }
    }

    fn check(&self) -> Result<(), Error> {
        match *self {
            Self::Roulette => Ok(()),
            Self::Tournament { size } => within("ga: tournament size", size, 1..=MAX_POPULATION),
            Self::Truncation { fraction } => {
                within("ga: truncation fraction", fraction, 1e-6..=1.0)
            }
        }
    }
}

/// The running total of the members' chances.
fn wheel(ranked: &[Fitness]) -> Vec<f64> {
    let mut finite = ranked.iter().filter(|fitness| fitness.is_finite());
    let is_proportional = finite.all(|fitness| fitness.is_feasible() && fitness.objective() > 0.0);
    let chance = |(rank, fitness): (usize, &Fitness)| match (fitness.is_finite(), is_proportional) {
        (false, _) => 0.0,
        (true, true) => ranked[0].objective() / fitness.objective(),
        (true, false) => (ranked.len() - rank) as f64,
    };
    let accumulate = |total: &mut f64, chance: f64| {
        *total += chance;
        Some(*total)
    };
    ranked
        .iter()
        .enumerate()
        .map(chance)
        .scan(0.0, accumulate)
        .collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_selection_gives_its_chances() {
        let cases = [
            (
                Selection::Roulette,
                [1.0, 2.0, 4.0, f64::NAN],
                [4.0 / 7.0, 2.0 / 7.0, 1.0 / 7.0, 0.0],
            ),
            (
                Selection::Roulette,
                [-1.0, 0.0, 4.0, 9.0],
                [0.4, 0.3, 0.2, 0.1],
            ),
            (
                Selection::Tournament { size: 2 },
                [1.0, 2.0, 3.0, 4.0],
                [7.0, 5.0, 3.0, 1.0].map(|n| n / 16.0),
            ),
            (
                Selection::Truncation { fraction: 0.5 },
                [1.0, 2.0, 3.0, 4.0],
                [0.5, 0.5, 0.0, 0.0],
            ),
        ];
        for (selection, objectives, chances) in cases {
            let mut parents = vec![0; 40_000];
            selection.select(
                &objectives.map(|f| Fitness::new(f, 0.0)),
                &mut parents,
                &mut Rng::new(1),
            );
            for (rank, chance) in chances.into_iter().enumerate() {
                let share = parents.iter().filter(|&&parent| parent == rank).count() as f64 / 4e4;
                assert!(
                    (share - chance).abs() < 0.01,
                    "{selection:?}: rank {rank} has {share}"
                );
            }
        }
    }
}
