//! Tests of the built command.

mod bodies;
mod conic;
mod cr3bp;
mod files;
mod halo;
mod resume;
mod scenarios;
#[cfg(target_os = "linux")]
mod signals;

use std::path::Path;
use std::process::Command;

use serde_json::Value;

/// The command with these arguments, none of which holds a space, run in `folder`.
fn periapse(folder: &Path, arguments: &str) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_periapse"));
    command
        .current_dir(folder)
        .args(arguments.split_whitespace());
    command
}

#[track_caller]
fn succeed(folder: &Path, arguments: &str) -> String {
    let output = periapse(folder, arguments).output().unwrap();
    assert!(
        output.status.success() && output.stderr.is_empty(),
        "{output:?}"
    );
    String::from_utf8(output.stdout).unwrap()
}

#[track_caller]
fn json(folder: &Path, arguments: &str) -> Value {
    serde_json::from_str(&succeed(folder, &format!("{arguments} --json"))).unwrap()
}

#[track_caller]
fn fail(folder: &Path, arguments: &str, status: i32, cause: &str) {
    let output = periapse(folder, arguments).output().unwrap();
    let message = String::from_utf8_lossy(&output.stderr);
    assert!(
        output.status.code() == Some(status) && message.contains(cause),
        "{output:?}"
    );
}
