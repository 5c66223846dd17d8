//! Low thrust out to a given distance from the Sun, by any of several routes.
//!
//! Lambert-guided thrusting gives each route's front of Δv against duration. Basin hopping from such
//! flights then finds the least Δv within a duration, under continuous thrust.
//!
//! Straight out to 3 au, for which a launcher alone would need an excess speed of 6.6 km/s:
//!
//! ```
//! use periapse_missions::astro_core::constants::AU;
//! use periapse_missions::astro_core::time::{Span, parse_date};
//! use periapse_missions::low_thrust::Plan;
//! use periapse_missions::{Inputs, RunOptions};
//!
//! let window = Span::between(parse_date("2030-01-01")?, parse_date("2031-01-01")?);
//! let plan = Plan::new(Inputs::default().planet("Earth", window)?, window, 3.0)
//!     .launcher(5.0)
//!     .engine(0.3, 3000.0)
//!     .craft(900.0, 10.0)
//!     .route([], 400.0..=600.0);
//! let solution = plan.solve(RunOptions::default().max_evaluations(4000))?.solution;
//! let arrival = &solution.trajectory.events[1];
//! assert!((arrival.r.norm() - 3.0 * AU).abs() < 1.0);
//! assert!((1.5..2.0).contains(&arrival.dv));
//! # Ok::<(), periapse_missions::Error>(())
//! ```

pub(crate) mod file;
mod model;
mod plan;
mod problem;
mod report;
mod solution;
mod solve;
mod verify;

pub use plan::{Flyby, Plan};
pub use solution::Solution;
