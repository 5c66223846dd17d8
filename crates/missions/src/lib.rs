#![doc = include_str!("../README.md")]

mod choice;
mod convergence;
mod convex;
mod cubesat;
mod error;
pub mod figure;
mod front;
pub mod gravity_assist;
pub mod gtoc8;
mod job;
mod lanes;
mod launcher;
mod low_thrust;
mod mission;
mod options;
pub mod porkchop;
mod report;
mod scenario;
mod station_keeping;

pub use error::{Error, Result};
pub use mission::Mission;
pub use options::RunOptions;
pub use report::{FrontPoint, Report, RunResult, StopRules};
pub use scenario::{Inputs, Scenario};
