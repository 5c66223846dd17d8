//! From an Earth orbit to a lunar orbit or a halo orbit, in three dimensions on real dates, from no first guess.
//!
//! The burns are impulses, or the thrust of an engine. The search finds the launch, and whether to go straight, by
//! way of the Sun, or in a spiral.
//!
//! ```no_run
//! use periapse_missions::astro_core::time::{Span, parse_date};
//! use periapse_missions::cislunar::{Plan, Target};
//! use periapse_missions::{Halo, Inputs, RunOptions};
//!
//! let window = Span::between(parse_date("2027-05-01")?, parse_date("2027-08-01")?);
//! let plan = Plan::new(window, Target::halo(Halo::named("nrho-9:2")?), 150.0).craft(25.0, 220.0);
//! let solution = plan.solve(&Inputs::default(), RunOptions::default())?.solution;
//! assert!(solution.dv < 0.04);
//! # Ok::<(), periapse_missions::Error>(())
//! ```

pub(crate) mod file;
mod plan;
mod problem;
mod report;
mod solution;
mod solve;
mod verify;

pub use plan::{Plan, Target};
pub use solution::Solution;
