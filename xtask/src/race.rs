//! Builds and runs the package in `benches/`, with the Python peers in an environment of their own.

use std::path::PathBuf;
use std::process::Command;

use anyhow::Result;

use crate::process::{Workspace, cargo, finish};

/// Set this to a Python that already has `benches/requirements.txt`, to skip installing them.
const PYTHON: &str = "PERIAPSE_PEER_PYTHON";

pub fn run(arguments: &[String]) -> Result<()> {
    let benches = crate::root().join("benches");
    let target = Workspace::read()?.target;
    let python = match std::env::var_os(PYTHON) {
        Some(python) => PathBuf::from(python),
        None => {
            let environment = target.join("peers");
            let python = environment.join("bin/python");
            if !python.exists() {
                finish(
                    Command::new("python3")
                        .args(["-m", "venv"])
                        .arg(&environment),
                )?;
            }
            let install = ["-m", "pip", "install", "--quiet", "--requirement"];
            finish(
                Command::new(&python)
                    .args(install)
                    .arg(benches.join("requirements.txt")),
            )?;
            python
        }
    };
    finish(
        cargo("run --quiet --release --manifest-path")
            .arg(benches.join("Cargo.toml"))
            .arg("--")
            .args(arguments)
            .env("CARGO_TARGET_DIR", target)
            .env(PYTHON, python),
    )
}
