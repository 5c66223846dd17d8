//! Races Periapse against its peers, on the same inputs in one run.
//!
//! `cargo xtask race` runs the quick races; `cargo xtask race NAME [OPTIONS]` runs one.

mod dynamics;
mod evaluation;
mod kernels;
mod measure;
mod optimizers;
mod solve;
mod thrust;

use anyhow::{Result, bail};

/// A race takes the arguments after its name.
type Race = fn(&[String]) -> Result<()>;

/// Each race's name, and whether it is quick enough to run by default.
const RACES: &[(&str, bool, Race)] = &[
    ("lambert", true, |_| kernels::lambert()),
    ("kepler", true, |_| kernels::kepler()),
    ("cr3bp", true, |_| dynamics::cr3bp()),
    ("perturbed-lambert", true, |_| dynamics::perturbed_lambert()),
    ("evaluation", true, |_| evaluation::gtop()),
    ("threads", true, |_| evaluation::threads()),
    ("cma", false, |_| optimizers::cma()),
    ("nsga2", false, |_| optimizers::nsga2()),
    ("solve", false, solve::gtop),
    ("thrust", false, |_| thrust::rendezvous()),
];

fn main() -> Result<()> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    println!(
        "instruction set: {}",
        periapse_astro_core::simd::instruction_set()
    );
    let Some((wanted, options)) = arguments.split_first() else {
        return RACES
            .iter()
            .filter(|race| race.1)
            .try_for_each(|race| race.2(&[]));
    };
    match RACES.iter().find(|race| race.0 == wanted) {
        Some(race) => race.2(options),
        None => {
            let names: Vec<_> = RACES.iter().map(|race| race.0).collect();
            bail!(
                "there is no race `{wanted}`; there are: {}",
                names.join(", ")
            )
        }
    }
}
