//! Low thrust between any bodies, with flybys, stays and solar power, from no first guess.
//!
//! The bodies, dates, launch and arrival are a [`gravity_assist::Plan`](crate::gravity_assist::Plan).
//! This [`Plan`] adds the [`Engine`]:
//!
//! ```
//! use periapse_missions::astro_core::time::{Span, parse_date};
//! use periapse_missions::gravity_assist::{self, Arrival, Leg};
//! use periapse_missions::mga_low_thrust::{Engine, Plan};
//! use periapse_missions::{Inputs, RunOptions};
//!
//! let window = Span::between(parse_date("2028-10-01")?, parse_date("2028-10-01")?);
//! let [earth, mars] = ["Earth", "Mars"].map(|name| Inputs::default().planet(name, window));
//! let route = gravity_assist::Plan::new(earth?, window, vec![Leg::new(mars?, 450.0..=450.0)]);
//! let plan = Plan::new(route.arrival(Arrival::Rendezvous), Engine::steady(0.4, 3000.0)?).mass(1000.0);
//! let solution = plan.solve(RunOptions::default())?.solution;
//! // Hohmann's 5.6 km/s between circles would leave 827 kg.
//! assert!((800.0..830.0).contains(&solution.final_mass));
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

pub use model::{Engine, Power, Thruster};
pub use plan::{Objective, Plan};
pub use solution::Solution;
