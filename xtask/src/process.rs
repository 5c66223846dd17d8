//! Running cargo and other programs.

use std::path::PathBuf;
use std::process::{Command, Stdio};

use anyhow::{Context, Result, ensure};
use serde_json::Value;

/// Cargo, in the root of the workspace, with arguments that hold no spaces.
pub fn cargo(arguments: &str) -> Command {
    let mut command = Command::new(env!("CARGO"));
    command.args(arguments.split_whitespace());
    command.current_dir(crate::root());
    command
}

pub fn finish(command: &mut Command) -> Result<()> {
    output(command.stdout(Stdio::inherit())).map(drop)
}

/// What a command that must succeed prints.
pub fn output(command: &mut Command) -> Result<String> {
    let output = (command.stderr(Stdio::inherit()).output())
        .with_context(|| format!("cannot start {command:?}"))?;
    let status = output.status;
    ensure!(status.success(), "{command:?} ended with {status}");
    Ok(String::from_utf8(output.stdout)?)
}

/// Builds with the profile and the dependencies' features of `cargo test`, so that those are built
/// once. Gives the name and path of each program.
pub fn build(arguments: &str) -> Result<Vec<(String, PathBuf)>> {
    let format = "--message-format json-render-diagnostics";
    let messages = output(&mut cargo(&format!(
        "build --workspace {arguments} {format}"
    )))?;
    let program = |line: &str| {
        let message: Value = serde_json::from_str(line).ok()?;
        let name = message["target"]["name"].as_str()?.to_owned();
        Some((name, message["executable"].as_str()?.into()))
    };
    Ok(messages.lines().filter_map(program).collect())
}

/// What `cargo metadata` says of the workspace.
pub struct Workspace {
    pub target: PathBuf,
    /// Those that are to be published.
    pub packages: Vec<Value>,
}

impl Workspace {
    pub fn read() -> Result<Self> {
        let text = output(&mut cargo("metadata --no-deps --format-version 1"))?;
        let all: Value = serde_json::from_str(&text)?;
        let packages = all["packages"].as_array().into_iter().flatten();
        Ok(Self {
            target: field(&all, "target_directory").into(),
            packages: packages
                .filter(|it| it["publish"].is_null())
                .cloned()
                .collect(),
        })
    }
}

/// Empty if there is none.
pub fn field<'a>(object: &'a Value, name: &str) -> &'a str {
    object[name].as_str().unwrap_or_default()
}
