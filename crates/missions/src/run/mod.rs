//! A run, from a scenario to its stored result.

pub(crate) mod files;
mod front;
mod mission;
mod rank;
mod ranking;
mod result;
mod solve;

pub use mission::Mission;
pub use rank::rank;
pub use ranking::{Ranked, Ranking};
pub use result::RunResult;
pub use solve::{Solved, solve};
