//! Differential evolution.

mod control;
mod trial;

pub use control::DeControl;
pub use trial::DeStrategy;

use serde::{Deserialize, Serialize};

use crate::error::{Error, within};
use crate::setters::setters;
use crate::{Optimizer, Population, Rng, Space, Start};
use control::Controller;
use trial::Breeder;

/// A trial needs its parent and three other members.
const MIN_POPULATION: usize = 4;
/// Generations for which all members must be equally fit before a run ends.
const FLAT_GENERATIONS: u32 = 30;

/// Differential evolution with binomial crossover.
///
/// The default is current-to-pbest mutation with parameters learnt from past successes (SHADE).
/// A run ends once all its members have been equally fit for 30 generations.
///
/// # References
/// - Storn and Price (1997), Differential evolution: a simple and efficient heuristic for global
///   optimization over continuous spaces.
/// - Zhang and Sanderson (2009), JADE: adaptive differential evolution with optional external
///   archive.
/// - Brest, Greiner, Bošković, Mernik and Žumer (2006), Self-adapting control parameters in
///   differential evolution.
/// - Tanabe and Fukunaga (2014), Improving the search performance of SHADE using linear population
///   size reduction.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct De {
    population: Option<usize>,
    strategy: DeStrategy,
    control: DeControl,
    elite_fraction: f64,
    shrink_over: Option<u64>,
}

impl Default for De {
    fn default() -> Self {
        Self {
            population: None,
            strategy: DeStrategy::CurrentToPbest,
            control: DeControl::Shade,
            elite_fraction: 0.11,
            shrink_over: None,
        }
    }
}

impl De {
    /// jDE: rand/1 mutation, with parameters that each member carries and adapts.
    pub fn jde() -> Self {
        Self::default()
            .strategy(DeStrategy::Rand)
            .control(DeControl::Jde)
    }

    /// L-SHADE for a budget of `evaluations`: SHADE with a population that shrinks as it is spent.
    pub fn l_shade(evaluations: u64) -> Self {
        Self::default().shrink_over(evaluations)
    }

    setters! {
        /// The number of members, at least 4. Default: 5 a variable, from 48 to 256; or 18 a
        /// variable if the population shrinks.
        population: usize,
        /// How a mutant is built. Default: current-to-pbest.
        strategy: DeStrategy,
        /// How the weight and the crossover rate are chosen. Default: SHADE.
        control: DeControl,
        /// The share of the members that current-to-pbest draws its leaders from. Default: 0.11.
        elite_fraction: f64,
        /// Shrinks the population linearly to 4 over this many evaluations. Default: it does not.
        shrink_over: u64,
    }

    fn initial_size(&self, space: &Space) -> usize {
        self.population.unwrap_or_else(|| {
            space.fill_batches(match self.shrink_over {
                Some(_) => (18 * space.dimension()).min(4096),
                None => (5 * space.dimension()).clamp(48, 256),
            })
        })
    }

    fn shrink(&self, state: &mut DeState) {
        let Some(budget) = self.shrink_over else {
            return;
        };
        let left = 1.0 - (state.evaluations as f64 / budget as f64).min(1.0);
        let size =
            MIN_POPULATION + ((state.initial_size - MIN_POPULATION) as f64 * left).round() as usize;
        if size < state.members.len() {
            let survivors = &state.members.ranking()[..size];
            state.members = state.members.select(survivors.iter().copied());
            state.controller.retain(survivors);
        }
    }
}

/// The state of a run of [`De`].
#[derive(Debug, Serialize, Deserialize)]
pub struct DeState {
    pub(crate) members: Population,
    breeder: Breeder,
    controller: Controller,
    initial_size: usize,
    evaluations: u64,
    flat_generations: u32,
}

impl Optimizer for De {
    type State = DeState;

    fn check(&self, space: &Space) -> Result<(), Error> {
        space.require_one_objective("de")?;
        space.check_population("de: population", self.population, MIN_POPULATION)?;
        within("de: elite_fraction", self.elite_fraction, 0.0..=1.0)?;
        crate::error::at_least_one("de: shrink_over", self.shrink_over)?;
        self.control.check()
    }

    fn start(&self, start: &Start<'_>, rng: &mut Rng) -> DeState {
        let size = self.initial_size(start.space());
        DeState {
            members: start.sample(size, rng),
            breeder: Breeder::default(),
            controller: Controller::new(size),
            initial_size: size,
            evaluations: 0,
            flat_generations: 0,
        }
    }

    fn ask(&self, state: &mut DeState, candidates: &mut Population, rng: &mut Rng) {
        if state.evaluations == 0 {
            candidates.extend_from(&state.members);
        } else if state.flat_generations < FLAT_GENERATIONS {
            let parameters = state.controller.draw(self.control, rng);
            state.breeder.breed(
                self.strategy,
                self.elite_fraction,
                &state.members,
                parameters,
                candidates,
                rng,
            );
        }
    }

    fn tell(&self, state: &mut DeState, trials: &Population, rng: &mut Rng) {
        let members = &mut state.members;
        state
            .controller
            .learn(self.control, members.fitness(), trials.fitness());
        for index in 0..trials.len() {
            let (trial, parent) = (trials.fitness()[index], members.fitness()[index]);
            if trial < parent && parent.is_finite() && self.strategy == DeStrategy::CurrentToPbest {
                state.breeder.remember(members, index, rng);
            }
            // Equals move too, which carries the population across plateaus.
            if trial <= parent {
                members.replace(index, trials, index);
            }
        }
        let first = members.fitness()[0];
        let is_flat =
            first.is_finite() && members.fitness().iter().all(|&fitness| fitness == first);
        state.flat_generations = if is_flat {
            state.flat_generations + 1
        } else {
            0
        };
        state.evaluations += trials.len() as u64;
        self.shrink(state);
    }

    fn members<'s>(&self, state: &'s mut DeState) -> Option<&'s mut Population> {
        Some(&mut state.members)
    }
}
