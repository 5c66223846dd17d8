//! Launcher ascent: the propellant loads and the steering that best reach a goal.
//!
//! A [`Plan`] has the stages, what may vary, and the limits. [`Plan::solve`] searches it, and flies
//! the best again. The flight is that of [`periapse_dynamics::ascent`].
//!
//! ```
//! use periapse_missions::RunOptions;
//! use periapse_missions::dynamics::ascent::Stage;
//! use periapse_missions::launcher::{Goal, Load, Plan};
//!
//! // Straight up from 1000 kg: more propellant gives more speed, but leaves less mass to have it.
//! let stage = Stage::new(3e4, 12.0, 0.0, 100.0).drag_area_m2(0.05);
//! let plan = Plan::new(Load::LiftOffMass(1000.0), Goal::Momentum).sized_stage("rocket", stage, 100.0..=850.0);
//! let solution = plan.solve(RunOptions::default().max_evaluations(400))?.solution;
//! // In empty space the best would end with 1/e of its mass. Gravity and drag take a further share.
//! assert!((0.75..1.0).contains(&(solution.launch.end.mass / 1000.0 * std::f64::consts::E)));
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

pub use model::{Air, Goal, Orbit};
pub use plan::{Load, Plan, Steering};
pub use solution::{Residuals, Solution};
