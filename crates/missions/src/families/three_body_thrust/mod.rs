//! Low thrust between two states of the circular restricted three-body problem, from no first guess.
//!
//! ```
//! use periapse_missions::RunOptions;
//! use periapse_missions::dynamics::three_body::RotatingFrame;
//! use periapse_missions::three_body_thrust::Plan;
//!
//! // From rest at L1 to rest 2,000 km above it.
//! let [from, to] = [0.0, 0.005].map(|z| [0.836_915, 0.0, z, 0.0, 0.0, 0.0]);
//! let plan = Plan::new(RotatingFrame::EARTH_MOON, from, to, 4.0).craft(1000.0, 0.5, 2000.0);
//! assert!(plan.solve(RunOptions::default())?.solution.dv < 0.02);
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

pub use plan::Plan;
pub use solution::Solution;
