//! A small craft from Earth orbit to the Moon, in the planar bicircular model.
//!
//! A [`Plan`] finds a coast to the Moon, by [two impulses](Plan::two_impulse) or along
//! [manifolds](Plan::manifold). With [`Plan::low_thrust`] it finds a whole
//! flight on the craft's own engine. Each gives a verified [`Trajectory`].
//!
//! ```
//! use periapse_missions::RunOptions;
//! use periapse_missions::lunar::Plan;
//!
//! // From GEO to a circular lunar orbit at 1000 km, in three to eight days.
//! let plan = Plan::two_impulse(3.0..=8.0).target(1000.0..=1000.0);
//! let transfer = plan.solve(RunOptions::default().max_evaluations(3000))?.solution;
//! assert!((transfer.launcher_impulse_km_s + transfer.dv_km_s - 1.66).abs() < 0.03);
//! # Ok::<(), periapse_missions::Error>(())
//! ```
//!
//! A quantity whose name gives no unit is nondimensional, in the barycentric frame that turns with
//! the Moon. The units are 384,405 km and 4.34811305 days.
//!
//! # References
//! - Agüera (2017), chapters 5 to 7.

pub(crate) mod file;
mod model;
mod plan;
mod problem;
mod report;
mod solution;
mod solve;
mod verify;

pub use model::flight::Row;
pub use plan::Plan;
pub use solution::Trajectory;
