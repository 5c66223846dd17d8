//! The crate's integration tests, in one binary.

mod beam;
mod checkpoints;
mod cluster;
mod constraints;
#[cfg(feature = "nlp")]
mod control;
mod convergence;
mod functions;
mod hard_cases;
mod islands;
mod local;
mod pareto;
mod programmes;
mod refusals;
mod roster;
mod runner;
mod scp;
