//! Particle swarms, and the motion that they share.

mod mopso;
mod pso;

pub use mopso::{Leader, Mopso};
pub use pso::{Neighbourhood, Pso};

use serde::{Deserialize, Serialize};

use crate::error::{Error, within};
use crate::ga::{Mutate, Mutation};
use crate::{Population, Rng, Start};

/// How a particle's velocity changes. Each pull is weighted at random, from zero to its full value.
///
/// # References
/// - Clerc and Kennedy (2002), The particle swarm: explosion, stability, and convergence in a
///   multidimensional complex space.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case", deny_unknown_fields)]
#[non_exhaustive]
pub enum Motion {
    /// Two equal pulls, with the whole velocity damped just enough for the swarm to settle.
    Constriction {
        /// The sum of the pulls, above 4. 4.1 is usual.
        phi: f64,
    },
    /// The three weights themselves. Alonso Zotes (2011), eq. 47, has them all at 1.
    Weights {
        /// The share of the velocity that is kept.
        inertia: f64,
        /// The pull towards the particle's own best point.
        cognitive: f64,
        /// The pull towards its leader.
        social: f64,
    },
}

impl Motion {
    fn check(self) -> Result<(), Error> {
        match self {
            Self::Constriction { phi } => within("the swarm's phi", phi, 4.0..=100.0),
            Self::Weights {
                inertia,
                cognitive,
                social,
            } => {
                within("the swarm's inertia", inertia, 0.0..=1.0)?;
                within("the swarm's cognitive pull", cognitive, 0.0..=10.0)?;
                within("the swarm's social pull", social, 0.0..=10.0)
            }
        }
    }

    fn weights(self) -> [f64; 3] {
        match self {
            Self::Constriction { phi } => {
                let damping = 2.0 / (phi - 2.0 + (phi * (phi - 4.0)).sqrt());
                [damping, 0.5 * damping * phi, 0.5 * damping * phi]
            }
            Self::Weights {
                inertia,
                cognitive,
                social,
            } => [inertia, cognitive, social],
        }
    }
}

#[derive(Debug, Serialize, Deserialize)]
struct Swarm {
    positions: Vec<f64>,
    velocities: Vec<f64>,
    /// Each particle's own best point.
    memories: Population,
    has_flown: bool,
}

impl Swarm {
    fn new(start: &Start<'_>, size: usize, rng: &mut Rng) -> Self {
        let flat = |points: &Population| (0..size).flat_map(|i| points.point(i)).copied().collect();
        let memories = start.sample(size, rng);
        let positions: Vec<f64> = flat(&memories);
        let aims: Vec<f64> = flat(&start.sample(size, rng));
        let velocities = aims
            .iter()
            .zip(&positions)
            .map(|(aim, x)| 0.5 * (aim - x))
            .collect();
        Self {
            positions,
            velocities,
            memories,
            has_flown: false,
        }
    }

    fn position(&self, particle: usize) -> &[f64] {
        let dimension = self.memories.dimension();
        &self.positions[particle * dimension..][..dimension]
    }

    /// Moves each particle towards its own best point and its member of `leaders`.
    fn fly(&mut self, leaders: &Population, motion: Motion, turbulence: f64, rng: &mut Rng) {
        let ([inertia, cognitive, social], dimension) = (motion.weights(), leaders.dimension());
        let velocities = self.velocities.chunks_exact_mut(dimension);
        for (particle, (x, v)) in self
            .positions
            .chunks_exact_mut(dimension)
            .zip(velocities)
            .enumerate()
        {
            let (own, leader) = (self.memories.point(particle), leaders.point(particle));
            for j in 0..dimension {
                v[j] = inertia * v[j]
                    + cognitive * rng.uniform() * (own[j] - x[j])
                    + social * rng.uniform() * (leader[j] - x[j]);
                x[j] += v[j];
                if !(0.0..=1.0).contains(&x[j]) {
                    // A slight rebound keeps the swarm from sticking to a wall for good.
                    (x[j], v[j]) = (x[j].clamp(0.0, 1.0), -0.1 * rng.uniform() * v[j]);
                }
            }
            if rng.chance(turbulence) {
                let j = rng.below(dimension);
                x[j] = Mutation::Polynomial { eta: 5.0 }
                    .mutate(x[j], rng)
                    .clamp(0.0, 1.0);
            }
        }
    }

    fn propose(&mut self, candidates: &mut Population) {
        candidates
            .add_many(self.memories.len())
            .copy_from_slice(&self.positions);
        self.has_flown = true;
    }
}

#[cfg(test)]
mod tests {
    use super::Motion;

    #[test]
    fn constriction_gives_the_published_coefficients() {
        let [inertia, cognitive, _] = Motion::Constriction { phi: 4.1 }.weights();
        assert!((inertia - 0.72984).abs() < 1e-5 && (cognitive - 1.49618).abs() < 1e-5);
    }
}
