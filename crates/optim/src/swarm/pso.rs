//! Particle swarm optimisation of one objective.

use serde::{Deserialize, Serialize};

use super::{Motion, Swarm};
use crate::error::{Error, within};
use crate::setters::setters;
use crate::{Optimizer, Population, Rng, Space, Start};

/// Whose best point a particle of [`Pso`] follows.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Neighbourhood {
    /// The best of the whole swarm: fastest, and most easily trapped.
    Global,
    /// The best of itself and this many others, drawn anew whenever the swarm fails to improve.
    Informants(usize),
}

/// Particle swarm optimisation.
///
/// # References
/// - Woods (2018), section 4.5.
/// - Alonso Zotes (2011), section 5.2.2.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Pso {
    population: Option<usize>,
    neighbourhood: Neighbourhood,
    motion: Motion,
    turbulence: f64,
}

impl Default for Pso {
    fn default() -> Self {
        Self {
            population: None,
            neighbourhood: Neighbourhood::Informants(3),
            motion: Motion::Constriction { phi: 4.1 },
            turbulence: 0.0,
        }
    }
}

impl Pso {
    setters! {
        /// The number of particles, at least 2. Default: 40.
        population: usize,
        /// Whom a particle follows. Default: three informants.
        neighbourhood: Neighbourhood,
        /// How velocities change. Default: constriction with φ = 4.1.
        motion: Motion,
        /// The chance that a particle is thrown along one variable after its move. About 0.05
        /// frees a trapped swarm; much more keeps it from settling. Default: 0.
        turbulence: f64,
    }
}

/// The state of [`Pso`].
#[derive(Debug, Serialize, Deserialize)]
pub struct PsoState {
    swarm: Swarm,
    /// The informants of each particle in turn; empty when they are due to be drawn.
    informants: Vec<usize>,
}

impl PsoState {
    fn leaders(&mut self, neighbourhood: Neighbourhood, rng: &mut Rng) -> Population {
        let (memories, size) = (&self.swarm.memories, self.swarm.memories.len());
        let Neighbourhood::Informants(count) = neighbourhood else {
            return memories.select(std::iter::repeat_n(memories.best().unwrap_or(0), size));
        };
        if self.informants.is_empty() {
            self.informants
                .resize_with(size * count, || rng.below(size));
        }
        let fitter = |a: usize, &b: &usize| std::cmp::min_by_key(a, b, |&i| memories.fitness()[i]);
        let groups = self.informants.chunks_exact(count).enumerate();
        memories.select(groups.map(|(particle, group)| group.iter().fold(particle, fitter)))
    }
}

impl Optimizer for Pso {
    type State = PsoState;

    fn check(&self, space: &Space) -> Result<(), Error> {
        space.require_one_objective("pso")?;
        space.check_population("pso: population", self.population, 2)?;
        within("pso: turbulence", self.turbulence, 0.0..=1.0)?;
        if let Neighbourhood::Informants(count) = self.neighbourhood {
            within("pso: informants", count, 1..=1000)?;
        }
        self.motion.check()
    }

    fn start(&self, start: &Start<'_>, rng: &mut Rng) -> PsoState {
        let size = self.population.unwrap_or(start.space().fill_batches(40));
        PsoState {
            swarm: Swarm::new(start, size, rng),
            informants: Vec::new(),
        }
    }

    fn ask(&self, state: &mut PsoState, candidates: &mut Population, rng: &mut Rng) {
        if state.swarm.has_flown {
            let leaders = state.leaders(self.neighbourhood, rng);
            state.swarm.fly(&leaders, self.motion, self.turbulence, rng);
        }
        state.swarm.propose(candidates);
    }

    fn tell(&self, state: &mut PsoState, evaluated: &Population, _rng: &mut Rng) {
        let memories = &mut state.swarm.memories;
        if evaluated.best_fitness() >= memories.best_fitness() {
            state.informants.clear();
        }
        for particle in 0..evaluated.len() {
            if evaluated.fitness()[particle] <= memories.fitness()[particle] {
                memories.replace(particle, evaluated, particle);
            }
        }
    }

    fn members<'s>(&self, state: &'s mut PsoState) -> Option<&'s mut Population> {
        Some(&mut state.swarm.memories)
    }
}
