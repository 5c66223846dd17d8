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

pub(crate) fn knob(name: &str, default: f64) -> f64 {
    static K: std::sync::LazyLock<Vec<(String, f64)>> = std::sync::LazyLock::new(|| std::env::var("K").unwrap_or_default().split_whitespace().map(|p| { let (a, b) = p.split_once('=').unwrap(); (a.to_owned(), b.parse().unwrap()) }).collect());
    K.iter().find(|k| k.0 == name).map_or(default, |k| k.1)
}
