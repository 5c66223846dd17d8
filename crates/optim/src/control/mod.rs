//! Optimal control in several phases, by Hermite-Simpson collocation.
//!
//! Write the [`Dynamics`] once, for any [`Scalar`]: dual numbers then give exact first and second
//! derivatives. Here a cart is moved one unit in unit time, from rest to rest, for the least effort:
//!
//! ```
//! use periapse_optim::control::{ControlProblem, Dynamics, Node, Phase, Point, Scalar};
//! use periapse_optim::nlp::Solver;
//!
//! struct Cart;
//!
//! impl Dynamics for Cart {
//!     fn rates<T: Scalar>(&self, at: &Point<T>, rates: &mut [T]) {
//!         rates.copy_from_slice(&[at.state[1], at.control[0]]);
//!     }
//!
//!     fn running_cost<T: Scalar>(&self, at: &Point<T>) -> T {
//!         at.control[0].powi(2)
//!     }
//! }
//!
//! let guess = (0..=10).map(|k| Node::new(f64::from(k) / 10.0, [0.0, 0.0], [0.0]));
//! let phase = Phase::new(Cart, guess)
//!     .initial_state([0.0..=0.0, 0.0..=0.0])
//!     .final_state([1.0..=1.0, 0.0..=0.0]);
//! let solution = ControlProblem::new([phase]).solve(&Solver::default())?;
//!
//! assert!(solution.status.is_solved());
//! assert!((solution.cost - 12.0).abs() < 1e-8);
//! # Ok::<(), periapse_optim::Error>(())
//! ```

mod assembly;
mod flight;
mod model;
mod phase;
mod problem;
mod solve;
mod stage;
#[cfg(test)]
mod tests;
mod trajectory;
mod transcription;

pub use crate::nlp::FREE;
pub use model::{Boundary, Dynamics, Ends, Point, Scalar};
pub use phase::{Interpolation, Phase};
pub use problem::ControlProblem;
pub use solve::ControlSolution;
pub use trajectory::{Node, Trajectory};
