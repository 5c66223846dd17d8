#![doc = include_str!("../README.md")]

mod choice;
mod error;
pub mod gravity_assist;
mod lanes;
mod low_thrust;
mod mission;
mod options;
pub mod porkchop;
mod report;
mod scenario;

pub use error::{Error, Result};
pub use mission::Mission;
pub use options::RunOptions;
pub use report::{FrontPoint, Report, RunResult};
pub use scenario::{Inputs, Scenario};
