#![doc = include_str!("../README.md")]

// Each module uses only those above it, which `cargo xtask layers` checks.
mod error;

mod output;

mod input;

mod bodies;

mod search;

mod family;

mod run;

mod patched;

mod families;

pub mod porkchop;

mod builtin;

pub use bodies::Bodies;
pub use error::{Error, Result};
pub use families::{gravity_assist, gtoc8};
pub use input::{Inputs, Scenario};
pub use output::{FrontPoint, Report, figure};
pub use periapse_astro_core as astro_core;
pub use periapse_dynamics as dynamics;
pub use periapse_lambert as lambert;
pub use periapse_optim as optim;
pub use run::{Mission, RunResult};
pub use search::{RunOptions, StopRules};
