#![doc = include_str!("../README.md")]

// Each module uses only those above it, which `cargo xtask layers` checks.
mod error;

mod output;

mod input;

mod bodies;

mod search;

mod family;

mod run;

mod thrust;

mod patched;

mod families;

pub mod porkchop;

mod builtin;

/// What the command shares with this crate. It is not part of the API, and may change in any release.
#[doc(hidden)]
pub mod internal {
    pub use crate::bodies::centre_named;
    pub use crate::output::Folder;
    pub use crate::output::html::{FILE as REPORT_FILE, Page, number};
    pub use crate::run::files::{RESULT_FILE, write_derived};
}

pub use bodies::Bodies;
pub use error::{Error, Result};
pub use families::{
    cislunar, gravity_assist, gtoc8, launcher, low_thrust, lunar, mga_low_thrust, orbit_transfer,
    station_keeping, three_body_thrust,
};
pub use family::{Date, Family, ReadContext, Registry};
pub use input::{Inputs, Scenario};
pub use output::{FrontPoint, Report, figure};
pub use periapse_astro_core as astro_core;
pub use periapse_dynamics as dynamics;
pub use periapse_lambert as lambert;
pub use periapse_optim as optim;
pub use run::{Mission, Ranked, Ranking, RunResult, Solved, rank, solve};
pub use search::job::{Found, Job};
pub use search::{RunOptions, StopRules};
pub use thrust::Row;
pub use thrust::halo::{Halo, HaloFlight};
