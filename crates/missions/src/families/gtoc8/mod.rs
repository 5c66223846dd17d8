//! GTOC8: three spacecraft that observe radio sources along the normal of their triangle.
//!
//! The score is J = Σ P h (0.2 + cos²δ), for triangles whose smallest altitude is h, sources of
//! declination δ and the [`repeat_weight`] P. A [`Plan`] chooses one of three searches, [`Sweep`],
//! [`Beam`] or [`Resonant`], and gives a verified [`Campaign`]:
//!
//! ```
//! use periapse_missions::RunOptions;
//! use periapse_missions::gtoc8::{Plan, Resonant};
//!
//! let brief = Resonant::default().arrive_within_days(240.0).evaluations(300).chains(1);
//! let verdict = Plan::resonant(brief).solve(RunOptions::default())?.solution.verdict;
//! assert!(verdict.valid && verdict.score_km > 5e6);
//! assert!(verdict.observations.iter().all(|it| it.pointing_error_deg <= 0.1));
//! # Ok::<(), periapse_missions::Error>(())
//! ```
//!
//! A [`Solution`] is a submission's four files, from any team. [`Solution::verify`] checks them
//! against every rule, and scores them.
//!
//! # References
//! - Petropoulos (2015), Problem description for the 8th Global Trajectory Optimisation
//!   Competition, and its clarifications.

pub(crate) mod file;
mod model;
mod plan;
mod problem;
mod report;
mod solution;
mod solve;
mod verify;

pub use model::catalogue::{Catalogue, Source};
pub use model::files::Solution;
pub use model::score::{Triangle, repeat_weight};
pub use plan::{Beam, Plan, Resonant, Sweep};
pub use problem::ascent;
pub use solution::{Campaign, Flown, Observation, Rule, Verdict, Violation};
