//! Runs what the manual tells its readers to run. Its Rust is run as doctests: see `snippets.rs`.

mod commands;
mod licences;
#[cfg(test)]
mod tests;

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::Result;

/// Its scripts need MPI, so `cargo xtask cluster` runs them.
pub const CLUSTER_PAGE: &str = "docs/cluster.md";

#[derive(clap::Args)]
pub struct Manual {
    /// The folder of reference data (see docs/validation.md)
    #[arg(long)]
    data: PathBuf,
    /// Also run the commands that take minutes, and each example that no page names
    #[arg(long)]
    long: bool,
}

impl Manual {
    pub fn run(&self) -> Result<()> {
        licences::check()?;
        commands::run(&self.data.canonicalize()?, self.long)
    }
}

/// The path from the root, and the text, of each README and each page under `docs/`.
fn pages() -> Result<Vec<(String, String)>> {
    let mut paths = vec!["README.md".to_owned()];
    for (folder, inside) in [("docs", ""), ("crates", "/README.md")] {
        for entry in fs::read_dir(crate::root().join(folder))? {
            paths.push(format!("{folder}/{}{inside}", entry?.file_name().display()));
        }
    }
    paths.retain(|path| path.ends_with(".md"));
    paths.sort();
    let read = |path| Ok((fs::read_to_string(crate::root().join(&path))?, path));
    paths
        .into_iter()
        .map(|path| read(path).map(|(text, path)| (path, text)))
        .collect()
}

/// The fenced blocks of a page that are in this language.
pub fn blocks<'a>(page: &'a str, language: &'a str) -> impl Iterator<Item = &'a str> {
    let fenced = page.split("```").skip(1).step_by(2);
    fenced.filter_map(move |block| block.strip_prefix(language)?.strip_prefix('\n'))
}

/// Each stretch of code within a page's sentences and tables.
fn inline_code(page: &str) -> impl Iterator<Item = String> {
    let prose = page.split("```").step_by(2);
    let code = prose.flat_map(|text| text.split('`').skip(1).step_by(2));
    code.map(|code| code.replace('\n', " "))
}

/// Bash in `folder`, with `binary` first on its path.
pub fn shell(script: &str, binary: &Path, folder: &Path) -> Command {
    let mut bash = Command::new("bash");
    bash.arg("-ec")
        .arg(format!("PATH=\"${{0%/*}}:$PATH\"\n{script}"));
    bash.arg(binary).current_dir(folder);
    bash
}
