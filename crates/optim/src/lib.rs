//! Global optimisers on one ask-and-tell trait, with islands and checkpoints.

mod cmaes;
pub mod compose;
mod coordinated;
mod de;
mod error;
mod fitness;
mod fold;
pub mod ga;
pub mod islands;
mod nsga2;
mod optimizer;
pub mod pareto;
mod population;
mod problem;
mod rng;
mod runner;
mod search;
mod setters;
mod space;

pub use cmaes::{CmaEs, CmaRestarts};
pub use coordinated::Coordinated;
pub use de::{De, DeControl, DeStrategy};
pub use error::Error;
pub use fitness::Fitness;
pub use nsga2::Nsga2;
pub use optimizer::Optimizer;
pub use population::Population;
pub use problem::{Bounds, FnProblem, Outputs, Problem};
pub use rng::Rng;
pub use runner::{Checkpoint, Generation, Outcome, Progress, Runner, Solution, Stop, StopReason};
pub use search::{Algorithm, Search};
pub use space::{Space, Start};
