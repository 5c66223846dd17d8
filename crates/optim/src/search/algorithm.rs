//! Any built-in optimiser, chosen by name.

use serde::{Deserialize, Serialize};

use crate::compose::{AugmentedLagrangian, BasinHopping, Chain, Restarts};
use crate::ga::Ga;
use crate::policy::Replacement;
use crate::{CmaEs, ContinuousAco, Coordinated, De, GraphAco, Local, Mopso, Nsga2, Pso};
use crate::{Error, Optimizer, Outputs, Population, Rng, Space, Start};

macro_rules! algorithms {
    ($($(#[$doc:meta])* $name:literal => $variant:ident($optimizer:ty),)*) => {
        /// Any built-in optimiser. In a file it is a table with a `name`, and the optimiser's
        /// settings under the names of its builder methods. Each optimiser converts with `into()`.
        #[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
        #[serde(tag = "name")]
        #[non_exhaustive]
        pub enum Algorithm {
            $(#[doc = concat!("`", $name, "`:")] $(#[$doc])* #[serde(rename = $name)] $variant(Box<$optimizer>),)*
        }

        /// The state of an [`Algorithm`]. Checkpoints store the variant's position: add at the end.
        #[derive(Debug, Serialize, Deserialize)]
        pub enum AlgorithmState {
            $($variant(Box<<$optimizer as Optimizer>::State>),)*
        }

        $(impl From<$optimizer> for Algorithm {
            fn from(optimizer: $optimizer) -> Self {
                Self::$variant(Box::new(optimizer))
            }
        })*

        // A state of another algorithm proposes nothing, which ends the run.
        impl Optimizer for Algorithm {
            type State = AlgorithmState;

            fn check(&self, space: &Space) -> Result<(), Error> {
                match self {
                    $(Self::$variant(optimizer) => optimizer.check(space),)*
                }
            }

            fn start(&self, start: &Start<'_>, rng: &mut Rng) -> AlgorithmState {
                match self {
                    $(Self::$variant(optimizer) => {
                        AlgorithmState::$variant(Box::new(optimizer.start(start, rng)))
                    })*
                }
            }

            fn ask(&self, state: &mut AlgorithmState, candidates: &mut Population, rng: &mut Rng) {
                match (self, state) {
                    $((Self::$variant(optimizer), AlgorithmState::$variant(state)) => {
                        optimizer.ask(state, candidates, rng);
                    })*
                    _ => {}
                }
            }

            fn tell(&self, state: &mut AlgorithmState, evaluated: &Population, rng: &mut Rng) {
                match (self, state) {
                    $((Self::$variant(optimizer), AlgorithmState::$variant(state)) => {
                        optimizer.tell(state, evaluated, rng);
                    })*
                    _ => {}
                }
            }

            fn members<'s>(&self, state: &'s mut AlgorithmState) -> Option<&'s mut Population> {
                match (self, state) {
                    $((Self::$variant(optimizer), AlgorithmState::$variant(state)) => {
                        optimizer.members(state)
                    })*
                    _ => None,
                }
            }

            fn immigrate(
                &self,
                state: &mut AlgorithmState,
                migrants: &Population,
                policy: Replacement,
                rng: &mut Rng,
            ) {
                match (self, state) {
                    $((Self::$variant(optimizer), AlgorithmState::$variant(state)) => {
                        optimizer.immigrate(state, migrants, policy, rng);
                    })*
                    _ => {}
                }
            }
        }
    };
}

algorithms! {
    /// coordinated restarts, the default.
    "coordinated" => Coordinated(Coordinated),
    /// differential evolution.
    "de" => De(De),
    /// the covariance matrix adaptation evolution strategy.
    "cma-es" => CmaEs(CmaEs),
    /// one optimiser, then another.
    "chain" => Chain(Chain<Algorithm, Algorithm>),
    /// an optimiser, again and again.
    "restarts" => Restarts(Restarts<Algorithm>),
    /// monotonic basin hopping.
    "basin-hopping" => BasinHopping(BasinHopping<Algorithm>),
    /// constraints by multipliers.
    "augmented-lagrangian" => AugmentedLagrangian(AugmentedLagrangian<Algorithm>),
    /// the non-dominated sorting genetic algorithm.
    "nsga2" => Nsga2(Nsga2),
    /// a genetic algorithm.
    "ga" => Ga(Ga),
    /// particle swarm optimisation.
    "pso" => Pso(Pso),
    /// particle swarm optimisation of several objectives.
    "mopso" => Mopso(Mopso),
    /// an ant colony on a one-way graph.
    "graph-aco" => GraphAco(GraphAco),
    /// an ant colony for continuous variables.
    "continuous-aco" => ContinuousAco(ContinuousAco),
    /// a local search.
    "local" => Local(Local),
}

impl Algorithm {
    pub(super) fn default_for(outputs: Outputs) -> Self {
        match outputs.objectives {
            1 => Coordinated::default().into(),
            _ => Nsga2::default().into(),
        }
    }
}
