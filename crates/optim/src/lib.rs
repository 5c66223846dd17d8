//! Global optimisers on one ask-and-tell trait, with islands and checkpoints.
//!
//! Describe a [`Problem`], hand it to a [`Runner`], and choose an [`Optimizer`], or leave that to
//! the default [`Search`]:
//!
//! ```
//! use periapse_optim::{Bounds, CmaEs, FnProblem, Runner, Search, Stop};
//!
//! let rosenbrock = |x: &[f64]| {
//!     x.windows(2).map(|x| 100.0 * (x[1] - x[0] * x[0]).powi(2) + (1.0 - x[0]).powi(2)).sum()
//! };
//! let problem = FnProblem::new(Bounds::cube(5, -5.0, 5.0)?, rosenbrock);
//! let runner = || Runner::new(&problem).seed(7).stop(Stop::evaluations(200_000));
//!
//! assert!(runner().run(CmaEs::default())?.best.objective() < 1e-10);
//! assert!(runner().search(&Search::default())?.best.objective() < 1e-10);
//! # Ok::<(), periapse_optim::Error>(())
//! ```
//!
//! | to | use |
//! |---|---|
//! | search a rugged problem about which little is known | [`Search::default`], which runs [`Coordinated`] |
//! | choose a method | [`De`], [`CmaEs`], [`ga::Ga`], [`Pso`], [`GraphAco`], [`ContinuousAco`] |
//! | trade several objectives off | [`Nsga2`], [`Mopso`], [`pareto`] |
//! | polish a point | [`Local`], [`interop`] |
//! | chain, restart, hop between basins, meet equalities | [`compose`] |
//! | run several optimisers together | [`islands`] |
//! | run them on several machines | [`cluster`] |
//! | survive a crash | [`Checkpoint`] |
//! | shoot a problem of optimal control with bounded controls, and hop between its minima | [`scp`], [`hopping`] |
//! | search a tree | [`beam`] |
//! | solve a smooth, sparse program, or a problem of optimal control | `nlp`, `control` (feature `nlp`) |
//!
//! Everything is minimised. No point outside the box is evaluated. A NaN or infinite value ranks
//! worst. A seed fixes the result to the bit, whatever the thread count and across a resume.

mod aco;
pub mod beam;
pub mod cluster;
mod cmaes;
pub mod compose;
#[cfg(feature = "nlp")]
pub mod control;
mod coordinated;
mod de;
mod engine;
mod error;
mod evaluation;
mod fitness;
mod fold;
pub mod ga;
mod generations;
pub mod hopping;
#[doc(hidden)]
pub mod internal;
pub mod interop;
pub mod islands;
mod local;
#[cfg(feature = "nlp")]
pub mod nlp;
mod nsga2;
mod optimizer;
pub mod pareto;
mod policy;
mod population;
mod problem;
mod rng;
mod runner;
pub mod scp;
mod search;
mod setters;
#[cfg(feature = "socp")]
#[doc(hidden)]
pub mod socp;
mod solution;
mod space;
mod start;
mod stop;
mod swarm;
mod vectorised;

pub use aco::{ContinuousAco, GraphAco};
pub use cmaes::{CmaEs, CmaRestarts};
pub use coordinated::Coordinated;
pub use de::{De, DeControl, DeStrategy};
pub use error::{Error, Result};
pub use fitness::Fitness;
pub use local::{Local, LocalMethod};
pub use nsga2::Nsga2;
pub use optimizer::Optimizer;
pub use population::Population;
pub use problem::{Bounds, FnProblem, Outputs, Problem};
pub use rng::Rng;
pub use runner::{Checkpoint, Generation, Outcome, Progress, Runner};
pub use search::{Algorithm, Search};
pub use solution::Solution;
pub use space::Space;
pub use start::Start;
pub use stop::{Stop, StopReason};
pub use swarm::{Leader, Mopso, Motion, Neighbourhood, Pso};

#[cfg(doctest)]
#[doc = include_str!("../README.md")]
struct Readme;
