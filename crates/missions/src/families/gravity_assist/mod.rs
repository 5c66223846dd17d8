//! Gravity-assist missions in patched conics, with or without a deep-space manoeuvre a leg.
//!
//! A [`Plan`] says what may vary and what it costs. [`Tour`] is the plan as a `Problem`, and
//! [`Tour::fly`] turns a decision vector into a verified [`Trajectory`]. [`Plan::solve`] does it all:
//!
//! ```
//! use periapse_missions::astro_core::time::{Span, parse_date};
//! use periapse_missions::gravity_assist::{Arrival, Leg, Plan};
//! use periapse_missions::{Inputs, RunOptions};
//!
//! let window = Span::between(parse_date("2020-05-01")?, parse_date("2020-10-01")?);
//! let [earth, mars] = ["Earth", "Mars"].map(|name| Inputs::default().planet(name, window));
//! let plan = Plan::new(earth?, window, vec![Leg::new(mars?, 150.0..=300.0)]).arrival(Arrival::Rendezvous);
//! let trajectory = plan.solve(RunOptions::default().max_evaluations(5000))?.solution;
//! assert!((trajectory.total_dv() - 6.31).abs() < 0.02);
//! # Ok::<(), periapse_missions::Error>(())
//! ```
//!
//! A round trip, for the most mass that a launcher and an engine bring home:
//!
//! ```
//! use periapse_missions::astro_core::time::{Span, parse_date};
//! use periapse_missions::gravity_assist::{Craft, Launch, Launcher, Leg, Plan, Stay};
//! use periapse_missions::{Inputs, RunOptions};
//!
//! let dates = |first, last| Ok::<_, periapse_missions::Error>(Span::between(parse_date(first)?, parse_date(last)?));
//! let body = |name| Inputs::default().planet(name, dates("2035-01-01", "2040-01-01")?);
//! let out = Leg::new(body("Mars")?, 150.0..=350.0).stay(Stay::in_orbit(300.0..=650.0, 3800.0, 0.8));
//! let back = Leg::new(body("Earth")?, 150.0..=400.0);
//! let plan = Plan::new(body("Earth")?, dates("2035-03-01", "2035-10-01")?, vec![out, back])
//!     .launch(Launch::default().launcher(Launcher::named("Atlas V 551")?))
//!     .craft(Craft::new(320.0));
//! let trajectory = plan.solve(RunOptions::default().max_evaluations(100_000))?.solution;
//! assert!((2000.0..3000.0).contains(&trajectory.objective));
//! # Ok::<(), periapse_missions::Error>(())
//! ```
//!
//! | to | hand [`solve`](crate::solve) | whose solution is a |
//! |---|---|---|
//! | take MGA-1DSM's dates from MGA | [`Staged`] | [`Trajectory`] |
//! | choose the flybys | [`Sequences`] | [`Route`] |
//! | fly under the full forces | [`PerturbedTour`] | [`PerturbedTrajectory`] |

pub(crate) mod file;
mod model;
mod plan;
mod problem;
mod report;
mod solution;
mod solve;
mod verify;

pub use crate::patched::{Asymptote, Event, EventKind, Sample, Trajectory, Verification};
pub use model::{Encounter, Forces};
pub use plan::{
    Arrival, Costs, Craft, FlybyModel, FlybyRules, Launch, Launcher, Leg, Limits, Model, Part,
    Plan, Resonance, Stay, Waypoint,
};
pub use problem::Tour;
pub use solution::{PerturbedTrajectory, Route};
pub use solve::{PerturbedTour, Sequences, Staged};
