//! Optimisers made from optimisers. Each is an [`Optimizer`](crate::Optimizer), so they nest.
//!
//! ```
//! use periapse_optim::compose::{Chain, Restarts, Until};
//! use periapse_optim::{Bounds, CmaEs, De, FnProblem, Runner, Stop};
//!
//! let problem = FnProblem::new(Bounds::cube(4, -5.0, 5.0)?, |x| x.iter().map(|x| x * x).sum());
//! let until = Until::default().evaluations(2_000);
//! let chain = Chain::new(De::default(), CmaEs::default()).until(until);
//! let outcome = Runner::new(&problem).stop(Stop::evaluations(20_000)).run(Restarts::new(chain))?;
//! assert!(outcome.best.objective() < 1e-12);
//! # Ok::<(), periapse_optim::Error>(())
//! ```

mod attempt;
mod basin_hopping;
mod chain;
mod lagrangian;
mod restarts;

pub use attempt::Until;
pub use basin_hopping::BasinHopping;
pub use chain::Chain;
pub use lagrangian::AugmentedLagrangian;
pub use restarts::Restarts;
