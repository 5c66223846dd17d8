//! The non-dominated sorting genetic algorithm.

use serde::{Deserialize, Serialize};

use crate::error::{Error, within};
use crate::ga::{Coding, Cross, Crossover, Mutate, Mutation, mutate_genes};
use crate::generations::Generations;
use crate::setters::setters;
use crate::{Optimizer, Population, Rng, Space, Start, pareto};

/// Tries at a child that is not a copy of its parent.
const MAX_TRIES: usize = 8;

/// NSGA-II: finds the Pareto front of two or three objectives.
///
/// Parents and children compete by front and then by crowding distance. Constraints come before
/// objectives. The operators are those of [`ga`](crate::ga), on real genes.
///
/// # References
/// - Deb, Pratap, Agarwal and Meyarivan (2002), A fast and elitist multiobjective genetic
///   algorithm: NSGA-II.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(
    default,
    deny_unknown_fields,
    bound(deserialize = "Nsga2<C, M>: Default, C: Deserialize<'de>, M: Deserialize<'de>")
)]
pub struct Nsga2<C = Crossover, M = Mutation> {
    population: Option<usize>,
    crossover_rate: f64,
    mutation_rate: Option<f64>,
    crossover: C,
    mutation: M,
}

impl Default for Nsga2 {
    fn default() -> Self {
        Self {
            population: None,
            crossover_rate: 0.9,
            mutation_rate: None,
            crossover: Crossover::Sbx { eta: 15.0 },
            mutation: Mutation::Polynomial { eta: 20.0 },
        }
    }
}

impl<C, M> Nsga2<C, M> {
    setters! {
        /// The number of members, at least 2, and so the size of the front. Default: 100.
        population: usize,
        /// The chance that a pair of parents is crossed. Default: 0.9.
        crossover_rate: f64,
        /// The chance that a variable mutates. Default: one variable a child, on average.
        mutation_rate: f64,
    }

    /// How parents are mixed. Default: simulated binary crossover with index 15.
    pub fn crossover<T: Cross>(self, crossover: T) -> Nsga2<T, M> {
        let Self {
            population,
            crossover_rate,
            mutation_rate,
            mutation,
            ..
        } = self;
        Nsga2 {
            population,
            crossover_rate,
            mutation_rate,
            crossover,
            mutation,
        }
    }

    /// How a variable is changed. Default: polynomial mutation with index 20.
    pub fn mutation<T: Mutate>(self, mutation: T) -> Nsga2<C, T> {
        let Self {
            population,
            crossover_rate,
            mutation_rate,
            crossover,
            ..
        } = self;
        Nsga2 {
            population,
            crossover_rate,
            mutation_rate,
            crossover,
            mutation,
        }
    }
}

impl<C: Cross, M: Mutate> Nsga2<C, M> {
    fn breed(&self, members: &Population, children: &mut Population, rng: &mut Rng) {
        let size = members.len();
        let order = pareto::best_first(members);
        let rate = self
            .mutation_rate
            .unwrap_or((members.dimension().max(2) as f64).recip());
        let mut tries = 0;
        while children.len() < size {
            let parents =
                [(); 2].map(|()| members.point(order[rng.below(size).min(rng.below(size))]));
            let [mut first, mut second] = parents.map(<[f64]>::to_vec);
            if rng.chance(self.crossover_rate) {
                self.crossover.cross(&mut first, &mut second, rng);
            }
            tries += 1;
            for mut child in [first, second] {
                mutate_genes(&self.mutation, &mut child, rate, rng);
                let is_new = !parents.contains(&&child[..]);
                if children.len() < size && (is_new || tries > MAX_TRIES * size) {
                    children.add().copy_from_slice(&child);
                }
            }
        }
    }
}

impl<C: Cross, M: Mutate> Optimizer for Nsga2<C, M> {
    type State = Generations;

    fn check(&self, space: &Space) -> Result<(), Error> {
        space.check_population("nsga2: population", self.population, 2)?;
        within("nsga2: crossover_rate", self.crossover_rate, 0.0..=1.0)?;
        within("nsga2: mutation_rate", self.mutation_rate, 0.0..=1.0)?;
        self.crossover.check(Coding::Real)?;
        self.mutation.check(Coding::Real)
    }

    fn start(&self, start: &Start<'_>, rng: &mut Rng) -> Generations {
        let size = self.population.unwrap_or(start.space().fill_batches(100));
        Generations::new(start.sample(size, rng))
    }

    fn ask(&self, state: &mut Generations, candidates: &mut Population, rng: &mut Rng) {
        if state.is_evaluated {
            self.breed(&state.members, candidates, rng);
        } else {
            candidates.extend_from(&state.members);
        }
    }

    fn tell(&self, state: &mut Generations, children: &Population, _rng: &mut Rng) {
        let size = state.members.len();
        let mut pool = children.clone();
        if state.is_evaluated {
            pool.extend_from(&state.members);
        }
        let mut survivors = Vec::with_capacity(size);
        for front in pareto::fronts(&pool) {
            match size - survivors.len() {
                0 => break,
                room if room < front.len() => survivors.extend(pareto::thin(&pool, &front, room)),
                _ => survivors.extend(front),
            }
        }
        *state = Generations {
            members: pool.select(survivors),
            is_evaluated: true,
        };
    }

    fn members<'s>(&self, state: &'s mut Generations) -> Option<&'s mut Population> {
        Some(&mut state.members)
    }
}
