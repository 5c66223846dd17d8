//! Checks and measurements for the workspace: `cargo xtask --help`.

mod accuracy;
mod cluster;
#[cfg(test)]
mod examples;
mod features;
mod layers;
mod manual;
mod package;
mod platforms;
mod process;
mod race;
mod report;
mod validate;

use std::path::{Path, PathBuf};

use clap::Parser;

#[derive(Parser)]
enum Task {
    /// Build the command with MPI, and check it on several ranks of this machine
    Cluster,
    /// Check each crate on its own, with no feature and with each one
    Features,
    /// Check that each crate depends only on the layers below it
    Layers,
    /// Run the commands of the manual, and check its list of licences
    Manual(manual::Manual),
    /// Package every crate, build a new project on the packages, and install the command
    Package,
    /// Type-check the workspace for Windows and aarch64, and test its kernels on aarch64 under QEMU
    Platforms,
    /// Check the libraries against reference data and against extended precision
    Validate {
        /// The folder of reference data (see docs/validation.md)
        #[arg(long)]
        data: PathBuf,
        /// Run only the checks whose name contains this
        #[arg(long, default_value = "")]
        only: String,
        /// Also run the long searches, as `--only` does for those that it names
        #[arg(long)]
        full: bool,
    },
    /// Open the report of every preset in headless Chromium, and use it
    Report(report::Report),
    /// Race the peers, installing them if need be
    Race {
        /// Passed to the racing program: the races to run, and their options
        #[arg(trailing_var_arg = true, allow_hyphen_values = true)]
        arguments: Vec<String>,
    },
}

fn main() -> anyhow::Result<()> {
    match Task::parse() {
        Task::Cluster => cluster::run(),
        Task::Features => features::check(),
        Task::Layers => layers::check(),
        Task::Manual(manual) => manual.run(),
        Task::Package => package::run(),
        Task::Platforms => platforms::run(),
        Task::Validate { data, only, full } => validate::run(&data, &only, full),
        Task::Report(report) => report.run(),
        Task::Race { arguments } => race::run(&arguments),
    }
}

/// The root of the workspace.
fn root() -> &'static Path {
    Path::new(concat!(env!("CARGO_MANIFEST_DIR"), "/.."))
}
