#![doc = include_str!("../README.md")]

mod arguments;
mod commands;
mod console;
mod deliver;
mod ranks;
mod repeat;
mod signals;

use std::process::ExitCode;

use clap::Parser;

use commands::{conic, cr3bp, eval, halo, porkchop, presets, rank, run, state, verify_gtoc8};
use console::{Unsolved, tell};

/// Design and optimise spacecraft trajectories.
///
/// Exit status: 0 on success, 2 on bad input, 1 when no verified solution was found.
#[derive(Parser)]
#[command(name = "periapse", version)]
enum Command {
    /// List the presets, a line each
    List,
    /// Print a preset's scenario file, to copy and edit
    Show {
        /// The preset's name
        preset: String,
    },
    /// Search for the best trajectory of a scenario, and verify it
    Run(run::Run),
    /// Fly a stored result again, verify it, and write its files
    Replay(run::Replay),
    /// Print the objective at each point of a table, one a line
    Eval(eval::Eval),
    /// Map launch C3 and arrival speed over departure dates and flight times
    Porkchop(Box<porkchop::Porkchop>),
    /// Rank every body of a catalogue as the target of a scenario
    Rank(rank::Rank),
    /// Print a body's position and velocity on a date
    State(state::State),
    /// Find the arcs that join two positions in a given time
    Lambert(conic::Lambert),
    /// Move a state along its two-body orbit
    Propagate(conic::Propagate),
    /// Fly a state in the circular restricted three-body problem
    Cr3bp(cr3bp::Fly),
    /// Carry a halo orbit, NRHO or DRO into the real forces of the Earth, Moon and Sun
    Halo(halo::Carry),
    /// Check a GTOC8 solution against every rule, and score it
    VerifyGtoc8(verify_gtoc8::VerifyGtoc8),
}

fn main() -> ExitCode {
    let outcome = match Command::parse() {
        Command::List => presets::list(),
        Command::Show { preset } => presets::show(&preset),
        Command::Run(command) => ranks::together(|cluster| command.execute(cluster)),
        Command::Replay(command) => command.execute(),
        Command::Eval(command) => command.execute(),
        Command::Porkchop(command) => command.execute(),
        Command::Rank(command) => command.execute(),
        Command::State(command) => command.execute(),
        Command::Lambert(command) => command.execute(),
        Command::Propagate(command) => command.execute(),
        Command::Cr3bp(command) => command.execute(),
        Command::Halo(command) => command.execute(),
        Command::VerifyGtoc8(command) => command.execute(),
    };
    let Err(error) = outcome else {
        return ExitCode::SUCCESS;
    };
    tell(&format!("error: {error}"));
    ExitCode::from(if error.is::<Unsolved>() { 1 } else { 2 })
}
