//! Station keeping at the Lagrange points: controllers tuned for error against Δv, and compared.
//!
//! A [`Plan`] has the satellite, the forces and some [`ControlLaw`]s. [`Plan::solve`] tunes each gain
//! that is a range, then flies every law at every point. The flight is that of
//! [`periapse_dynamics::station_keeping`].
//!
//! ```
//! use periapse_missions::RunOptions;
//! use periapse_missions::dynamics::three_body::Lagrange;
//! use periapse_missions::station_keeping::{ControlLaw, Engine, Plan};
//!
//! let plan = Plan::new(500.0, Engine::new(0.1, 50.0, 2000.0, 0.5), 5e5)
//!     .points(&[Lagrange::L2])
//!     .controller(ControlLaw::free_drift())
//!     .controller(ControlLaw::pd(1e-4..=0.1, 4.0..=4.0));
//! let solution = plan.solve(RunOptions::default().max_evaluations(32))?.solution;
//! let (adrift, held) = (solution.flights[0].whole, solution.flights[1].whole);
//! assert!(solution.controller == "PD" && held.largest_error_m < 1.0 && adrift.largest_error_m > 1e4);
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

pub use model::ControlLaw;
pub use plan::{Engine, Plan};
pub use solution::{Flight, Sample, Solution, TunedGain};
