//! The genetic algorithm and its operators.
//!
//! The operators are traits, so your own can take the place of any of the three:
//!
//! ```
//! use periapse_optim::ga::{Cross, Ga, Selection};
//! use periapse_optim::{Bounds, FnProblem, Rng, Runner, Stop};
//!
//! /// Swaps each gene with even chances.
//! #[derive(Debug)]
//! struct Shuffle;
//!
//! impl Cross for Shuffle {
//!     fn cross(&self, first: &mut [f64], second: &mut [f64], rng: &mut Rng) {
//!         for (a, b) in first.iter_mut().zip(second) {
//!             if rng.chance(0.5) {
//!                 std::mem::swap(a, b);
//!             }
//!         }
//!     }
//! }
//!
//! let problem = FnProblem::new(Bounds::cube(4, -5.0, 5.0)?, |x| x.iter().map(|x| x * x).sum());
//! let ga = Ga::default().selection(Selection::Truncation { fraction: 0.3 }).crossover(Shuffle);
//! let outcome = Runner::new(&problem).stop(Stop::generations(200)).run(ga)?;
//! assert!(outcome.best.objective() < 1e-3);
//! # Ok::<(), periapse_optim::Error>(())
//! ```

mod coding;
mod crossover;
mod file;
mod mutation;
mod selection;

pub use coding::Coding;
pub use crossover::{Cross, Crossover};
pub(crate) use mutation::mutate_genes;
pub use mutation::{Mutate, Mutation};
pub use selection::{Select, Selection};

use serde::Serialize;

use crate::error::{Error, within};
use crate::generations::Generations;
use crate::setters::setters;
use crate::{Fitness, Optimizer, Population, Rng, Space, Start};

/// A generational genetic algorithm with elitism, real-coded or binary-coded.
///
/// # References
/// - Woods (2018), section 4.3.
/// - Alonso Zotes (2011), section 5.1.2.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Ga<S = Selection, C = Crossover, M = Mutation> {
    population: Option<usize>,
    coding: Coding,
    elite: usize,
    crossover_rate: f64,
    mutation_rate: Option<f64>,
    adaptive_mutation: bool,
    selection: S,
    crossover: C,
    mutation: M,
}

/// Real genes, tournaments of three, simulated binary crossover and polynomial mutation.
impl Default for Ga {
    fn default() -> Self {
        Self {
            population: None,
            coding: Coding::Real,
            elite: 2,
            crossover_rate: 0.9,
            mutation_rate: None,
            adaptive_mutation: false,
            selection: Selection::Tournament { size: 3 },
            crossover: Crossover::Sbx { eta: 2.0 },
            mutation: Mutation::Polynomial { eta: 20.0 },
        }
    }
}

impl Ga {
    /// The defaults for a coding: binary genes get two-point crossover and flips.
    pub fn with_coding(coding: Coding) -> Self {
        let real = Self {
            coding,
            ..Self::default()
        };
        if coding.is_binary() {
            real.crossover(Crossover::NPoint { points: 2 })
                .mutation(Mutation::Flip)
        } else {
            real
        }
    }
}

/// Moves every field but one operator into a `Ga` of another type.
macro_rules! with_operator {
    ($ga:ident, $new:ident, $($kept:ident),*) => {
        Ga {
            population: $ga.population,
            coding: $ga.coding,
            elite: $ga.elite,
            crossover_rate: $ga.crossover_rate,
            mutation_rate: $ga.mutation_rate,
            adaptive_mutation: $ga.adaptive_mutation,
            $($kept: $ga.$kept,)*
            $new,
        }
    };
}

impl<S, C, M> Ga<S, C, M> {
    setters! {
        /// The number of members, at least 2. Default: 96.
        population: usize,
        /// How many of the best members take the place of the worst children. Default: 2.
        elite: usize,
        /// The chance that a pair of parents is crossed. Default: 0.9.
        crossover_rate: f64,
        /// The chance that a gene mutates. Default: one gene a child, on average.
        mutation_rate: f64,
        /// Scales the mutation rate by best objective over worst, so that it rises to its full
        /// value as the population grows uniform (Alonso Zotes, eq. 19). Default: no.
        adaptive_mutation: bool,
    }

    /// How parents are chosen.
    pub fn selection<T: Select>(self, selection: T) -> Ga<T, C, M> {
        with_operator!(self, selection, crossover, mutation)
    }

    /// How parents are mixed.
    pub fn crossover<T: Cross>(self, crossover: T) -> Ga<S, T, M> {
        with_operator!(self, crossover, selection, mutation)
    }

    /// How a gene is changed.
    pub fn mutation<T: Mutate>(self, mutation: T) -> Ga<S, C, T> {
        with_operator!(self, mutation, selection, crossover)
    }

    fn size(&self, space: &Space) -> usize {
        self.population.unwrap_or(space.fill_batches(96))
    }
}

impl<S: Select, C: Cross, M: Mutate> Ga<S, C, M> {
    fn breed(&self, members: &Population, children: &mut Population, rng: &mut Rng) {
        let ranking = members.ranking();
        let ranked: Vec<Fitness> = ranking
            .iter()
            .map(|&index| members.fitness()[index])
            .collect();
        let mut parents = vec![0; members.len().next_multiple_of(2)];
        self.selection.select(&ranked, &mut parents, rng);
        let uniformity = if self.adaptive_mutation {
            mutation::uniformity(&ranked)
        } else {
            1.0
        };

        let mut pair = [Vec::new(), Vec::new()];
        for ranks in parents.chunks_exact(2) {
            for (genes, &rank) in pair.iter_mut().zip(ranks) {
                self.coding
                    .encode(members.point(ranking[rank.min(ranking.len() - 1)]), genes);
            }
            let [first, second] = &mut pair;
            if rng.chance(self.crossover_rate) {
                self.crossover.cross(first, second, rng);
            }
            for genes in pair.iter_mut().take(members.len() - children.len()) {
                let rate = self
                    .mutation_rate
                    .unwrap_or((genes.len().max(2) as f64).recip());
                mutate_genes(&self.mutation, genes, uniformity * rate, rng);
                self.coding.decode(genes, children.add());
            }
        }
    }
}

impl<S: Select, C: Cross, M: Mutate> Optimizer for Ga<S, C, M> {
    type State = Generations;

    fn check(&self, space: &Space) -> Result<(), Error> {
        space.require_one_objective("ga")?;
        space.check_population("ga: population", self.population, 2)?;
        within("ga: elite", self.elite, 0..=self.size(space) - 1)?;
        within("ga: crossover_rate", self.crossover_rate, 0.0..=1.0)?;
        within("ga: mutation_rate", self.mutation_rate, 0.0..=1.0)?;
        self.coding.check()?;
        self.selection.check()?;
        self.crossover.check(self.coding)?;
        self.mutation.check(self.coding)
    }

    fn start(&self, start: &Start<'_>, rng: &mut Rng) -> Generations {
        let sample = start.sample(self.size(start.space()), rng);
        let (mut members, mut genes) = (Population::new(start.space()), Vec::new());
        // Through the coding and back, so that binary members lie on its grid.
        for index in 0..sample.len() {
            self.coding.encode(sample.point(index), &mut genes);
            self.coding.decode(&genes, members.add());
        }
        Generations::new(members)
    }

    fn ask(&self, state: &mut Generations, candidates: &mut Population, rng: &mut Rng) {
        if state.is_evaluated {
            self.breed(&state.members, candidates, rng);
        } else {
            candidates.extend_from(&state.members);
        }
    }

    fn tell(&self, state: &mut Generations, children: &Population, _rng: &mut Rng) {
        let mut next = children.clone();
        let elite = state.members.ranking().into_iter().take(self.elite);
        for (parent, slot) in elite.zip(children.ranking().into_iter().rev()) {
            if state.members.fitness()[parent] < children.fitness()[slot] {
                next.replace(slot, &state.members, parent);
            }
        }
        *state = Generations {
            members: next,
            is_evaluated: true,
        };
    }

    fn members<'s>(&self, state: &'s mut Generations) -> Option<&'s mut Population> {
        Some(&mut state.members)
    }
}
