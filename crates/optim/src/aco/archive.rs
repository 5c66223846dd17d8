//! Ant colony optimisation for continuous variables.

use serde::{Deserialize, Serialize};

use super::spin;
use crate::error::{Error, within};
use crate::generations::Generations;
use crate::setters::setters;
use crate::{Optimizer, Population, Rng, Space, Start};

/// ACO for continuous domains: an archive of the best solutions serves as the pheromone. Each ant
/// picks one by rank and steps away from it by about its mean distance to the others.
///
/// # References
/// - Socha and Dorigo (2008), Ant colony optimization for continuous domains.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct ContinuousAco {
    ants: Option<usize>,
    archive: Option<usize>,
    locality: f64,
    spread: f64,
}

impl Default for ContinuousAco {
    fn default() -> Self {
        Self {
            ants: None,
            archive: None,
            locality: 0.1,
            spread: 0.85,
        }
    }
}

impl ContinuousAco {
    setters! {
        /// Ants a generation. Default: 16.
        ants: usize,
        /// The number of solutions kept, at least 2. Default: 50, or two a variable if more.
        archive: usize,
        /// q: about the share of the archive that ants pick from. Default: 0.1.
        locality: f64,
        /// ξ: the length of a step over the mean distance. Less converges faster. Default: 0.85.
        spread: f64,
    }
}

/// The state of [`ContinuousAco`].
#[derive(Debug, Serialize, Deserialize)]
pub struct ColonyState {
    space: Space,
    archive: Generations,
}

impl Optimizer for ContinuousAco {
    type State = ColonyState;

    fn check(&self, space: &Space) -> Result<(), Error> {
        space.require_one_objective("continuous-aco")?;
        space.check_population("continuous-aco: ants", self.ants, 1)?;
        space.check_population("continuous-aco: archive", self.archive, 2)?;
        within("continuous-aco: locality", self.locality, 1e-9..=1e3)?;
        within("continuous-aco: spread", self.spread, 1e-9..=10.0)
    }

    fn start(&self, start: &Start<'_>, rng: &mut Rng) -> ColonyState {
        let space = start.space().clone();
        let size = self
            .archive
            .unwrap_or(space.fill_batches((2 * space.dimension()).clamp(50, 1000)));
        ColonyState {
            space,
            archive: Generations::new(start.sample(size, rng)),
        }
    }

    fn ask(&self, state: &mut ColonyState, candidates: &mut Population, rng: &mut Rng) {
        let archive = &state.archive.members;
        if !state.archive.is_evaluated {
            return candidates.extend_from(archive);
        }
        let (ranking, size) = (archive.ranking(), archive.len());
        let weight = |rank| (-0.5 * (rank as f64 / (self.locality * size as f64)).powi(2)).exp();
        let weights: Vec<f64> = (0..size).map(weight).collect();
        for _ in 0..self.ants.unwrap_or(state.space.fill_batches(16)) {
            let (guide, ant) = (
                archive.point(ranking[spin(&weights, rng)]),
                candidates.add(),
            );
            // The ant's row first gathers the guide's distances to the others.
            for other in (0..size).map(|member| archive.point(member)) {
                ant.iter_mut()
                    .zip(guide)
                    .zip(other)
                    .for_each(|((sum, a), b)| *sum += (a - b).abs());
            }
            for ((value, centre), step) in
                ant.iter_mut().zip(guide).zip(state.space.integer_steps())
            {
                let deviation = (self.spread * *value / (size - 1) as f64).max(0.2 * step);
                let moved = centre + deviation * rng.normal();
                // Mirrored at the walls: clamped ants would pile up there and lose all spread.
                *value = 1.0 - (1.0 - moved.abs()).abs();
            }
        }
    }

    fn tell(&self, state: &mut ColonyState, ants: &Population, _rng: &mut Rng) {
        let archive = &mut state.archive;
        let mut pool = ants.clone();
        pool.extend_from(&archive.members);
        archive.members = pool.select(pool.ranking().into_iter().take(archive.members.len()));
        archive.is_evaluated = true;
    }

    fn members<'s>(&self, state: &'s mut ColonyState) -> Option<&'s mut Population> {
        Some(&mut state.archive.members)
    }
}
