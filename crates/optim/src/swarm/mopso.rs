//! Particle swarm optimisation of several objectives.

use serde::{Deserialize, Serialize};

use super::{Motion, Swarm};
use crate::error::{Error, within};
use crate::policy::Replacement;
use crate::setters::setters;
use crate::{Optimizer, Population, Rng, Space, Start, pareto};

/// Which member of the archive a particle of [`Mopso`] follows.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Leader {
    /// The nearest in the space of the variables, other than the particle itself.
    Nearest,
    /// The less crowded of two drawn at random, which spreads the swarm along the front.
    Sparse,
}

/// Multi-objective particle swarm optimisation, with a bounded archive of non-dominated solutions.
///
/// A full archive drops its most crowded members. A particle remembers its latest point that its
/// earlier memory does not dominate.
///
/// # References
/// - Alonso Zotes (2011), section 5.2.3.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Mopso {
    population: Option<usize>,
    archive: Option<usize>,
    leader: Leader,
    motion: Motion,
    turbulence: f64,
}

impl Default for Mopso {
    fn default() -> Self {
        Self {
            population: None,
            archive: None,
            leader: Leader::Nearest,
            motion: Motion::Weights {
                inertia: 0.2,
                cognitive: 1.0,
                social: 3.0,
            },
            turbulence: 0.7,
        }
    }
}

impl Mopso {
    setters! {
        /// The number of particles, at least 2. Default: 100.
        population: usize,
        /// The most solutions that the archive holds, at least 2. Default: one a particle.
        archive: usize,
        /// Whom a particle follows. Default: the nearest member of the archive.
        leader: Leader,
        /// How velocities change. Default: inertia 0.2, cognitive pull 1, social pull 3.
        motion: Motion,
        /// The chance that a particle is thrown along one variable after its move. Default: 0.7.
        turbulence: f64,
    }

    fn admit(&self, state: &mut MopsoState, newcomers: &Population) {
        state.archive.extend_from(newcomers);
        let front = pareto::distinct_front(&state.archive);
        let capacity = self.archive.unwrap_or(state.swarm.memories.len());
        state.archive = state
            .archive
            .select(pareto::thin(&state.archive, &front, capacity));
    }

    fn leaders(&self, MopsoState { swarm, archive }: &MopsoState, rng: &mut Rng) -> Population {
        let particles = 0..swarm.memories.len();
        if archive.is_empty() {
            // With nothing finite to follow, particles chase one another.
            return swarm
                .memories
                .select(particles.map(|_| rng.below(swarm.memories.len())));
        }
        match self.leader {
            Leader::Nearest => archive.select(particles.map(|particle| {
                let distance = |member| archive.distance_squared(member, swarm.position(particle));
                let others = (0..archive.len()).map(|member| (member, distance(member)));
                let nearest = others
                    .filter(|other| other.1 > 0.0)
                    .min_by(|a, b| a.1.total_cmp(&b.1));
                nearest.map_or(0, |(member, _)| member)
            })),
            Leader::Sparse => {
                let order = pareto::best_first(archive);
                archive.select(
                    particles.map(|_| order[rng.below(order.len()).min(rng.below(order.len()))]),
                )
            }
        }
    }
}

/// The state of [`Mopso`].
#[derive(Debug, Serialize, Deserialize)]
pub struct MopsoState {
    swarm: Swarm,
    archive: Population,
}

impl Optimizer for Mopso {
    type State = MopsoState;

    fn check(&self, space: &Space) -> Result<(), Error> {
        space.check_population("mopso: population", self.population, 2)?;
        space.check_population("mopso: archive", self.archive, 2)?;
        within("mopso: turbulence", self.turbulence, 0.0..=1.0)?;
        self.motion.check()
    }

    fn start(&self, start: &Start<'_>, rng: &mut Rng) -> MopsoState {
        let size = self.population.unwrap_or(start.space().fill_batches(100));
        MopsoState {
            swarm: Swarm::new(start, size, rng),
            archive: Population::new(start.space()),
        }
    }

    fn ask(&self, state: &mut MopsoState, candidates: &mut Population, rng: &mut Rng) {
        if state.swarm.has_flown {
            let leaders = self.leaders(state, rng);
            state.swarm.fly(&leaders, self.motion, self.turbulence, rng);
        }
        state.swarm.propose(candidates);
    }

    fn tell(&self, state: &mut MopsoState, evaluated: &Population, _rng: &mut Rng) {
        let memories = &mut state.swarm.memories;
        for particle in 0..evaluated.len() {
            if !pareto::beats((memories, particle), (evaluated, particle)) {
                memories.replace(particle, evaluated, particle);
            }
        }
        self.admit(state, evaluated);
    }

    fn members<'s>(&self, state: &'s mut MopsoState) -> Option<&'s mut Population> {
        Some(&mut state.archive)
    }

    /// Migrants compete for the archive like any other point, whatever the policy.
    fn immigrate(
        &self,
        state: &mut MopsoState,
        migrants: &Population,
        _: Replacement,
        _: &mut Rng,
    ) {
        self.admit(state, migrants);
    }
}
