#![doc = include_str!("../README.md")]

mod bodies;
mod choice;
mod convergence;
mod convex;
mod csv;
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
mod regulator;
mod report;
mod saves;
mod scenario;
mod station_keeping;
mod whole_file;

pub use bodies::Bodies;
pub use error::{Error, Result};
pub use mission::Mission;
pub use options::RunOptions;
pub use periapse_astro_core as astro_core;
pub use periapse_dynamics as dynamics;
pub use periapse_lambert as lambert;
pub use periapse_optim as optim;
pub use report::{FrontPoint, Report, RunResult, StopRules};
pub use scenario::{Inputs, Scenario};
