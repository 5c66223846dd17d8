//! Many revolutions of low thrust about one body, between any two orbits, from no first guess.
//!
//! ```
//! use periapse_missions::RunOptions;
//! use periapse_missions::astro_core::{Body, time::parse_date};
//! use periapse_missions::orbit_transfer::{Orbit, Plan};
//!
//! let circle = |radius| Orbit {
//!     semi_major_axis: Some(radius),
//!     eccentricity: Some(0.0),
//!     inclination: Some(0.5),
//!     ..Orbit::default()
//! };
//! let plan = Plan::new(Body::MARS, parse_date("2030-01-01")?, circle(5000.0), circle(6000.0));
//! let solution = plan.craft(500.0, 1.0, 3000.0).solve(RunOptions::default())?.solution;
//! // The circles' speeds differ by 255 m/s.
//! assert!((0.255..0.258).contains(&solution.dv));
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

pub use crate::thrust::spiral::Orbit;
