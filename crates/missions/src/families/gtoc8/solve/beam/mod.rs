//! Scenarios of kind `gtoc8-beam`: one flyby each, and then a beam search over observations.
//!
//! Formations are screened by random sampling and a swarm. Each that is found gets a narrow beam,
//! and those that score best go on to wider ones.
//!
//! # References
//! - Peloni, Wolz, Ceriotti and Althöfer (2016), "Construction and verification of a solution of the
//!   8th Global Trajectory Optimization Competition problem".

mod convert;
mod halving;
mod history;
mod reach;
mod steer;
mod tree;

pub(super) use halving::BeamStages;
