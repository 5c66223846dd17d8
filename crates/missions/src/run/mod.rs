//! A run, from a scenario to its stored result.

mod front;
mod mission;
mod result;

pub use mission::Mission;
pub use result::RunResult;
