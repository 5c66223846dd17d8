//! Packages every crate, and uses the packages from outside the checkout, as their users would.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Result, ensure};
use serde_json::Value;

use crate::process::{Workspace, cargo, field, finish, output};

const MAX_BYTES: u64 = 1_000_000;
const METADATA: [&str; 6] = [
    "description",
    "license",
    "readme",
    "rust_version",
    "keywords",
    "categories",
];

pub fn run() -> Result<()> {
    let workspace = Workspace::read()?;
    let scratch = tempfile::tempdir()?;
    // A fresh folder, or cargo would verify each crate against older packages of the same version.
    let built = scratch.path().join("target");
    finish(cargo("package --workspace --allow-dirty").env("CARGO_TARGET_DIR", &built))?;
    // Cargo has just built it with no optimisation, as a user's `cargo run` would.
    runs_voyager(
        "unoptimised",
        &built.join("debug/periapse"),
        "--max-evals 20000",
    )?;
    let mut outside = Outside {
        folder: scratch.path(),
        target: &workspace.target,
        sources: Vec::new(),
    };
    for package in &workspace.packages {
        outside.unpack(package, &built.join("package"))?;
    }
    outside.own_force()?;
    outside.own_family()?;

    let command = outside
        .sources
        .iter()
        .find(|it| it.0 == "periapse")
        .map(|it| &it.1);
    let mut from_package = outside.with_packages("install --path");
    outside.install("the package", from_package.args(command))?;
    // Git has only what is committed. Naming the commit keeps cargo from reusing an older build.
    let mut git = Command::new("git");
    let commit = output(git.args(["rev-parse", "HEAD"]).current_dir(crate::root()))?;
    let url = format!("file://{}", crate::root().canonicalize()?.display());
    let mut from_git = outside.cargo(&format!("install periapse --rev {commit} --git"));
    outside.install("git", from_git.arg(url))
}

struct Outside<'a> {
    folder: &'a Path,
    /// Shared with the workspace, so that other people's crates are built once.
    target: &'a Path,
    /// The name and folder of each unpacked crate.
    sources: Vec<(String, PathBuf)>,
}

impl Outside<'_> {
    fn unpack(&mut self, package: &Value, archives: &Path) -> Result<()> {
        let name = field(package, "name");
        for key in METADATA {
            let is_set = !package[key].is_null() && package[key].as_array() != Some(&Vec::new());
            ensure!(is_set, "{name} has no {key}");
        }
        let stem = format!("{name}-{}", field(package, "version"));
        let archive = archives.join(format!("{stem}.crate"));
        let size = fs::metadata(&archive)?.len();
        ensure!(size < MAX_BYTES, "{stem} is {size} bytes");
        let mut tar = Command::new("tar");
        finish(tar.arg("-xzf").arg(&archive).current_dir(self.folder))?;

        let source = self.folder.join(&stem);
        ensure!(source.join("README.md").is_file(), "{stem} has no README");
        let licence = fs::read(crate::root().join("LICENSE"))?;
        let has_licence = fs::read(source.join("LICENSE")).is_ok_and(|it| it == licence);
        ensure!(has_licence, "{stem} has no copy of the licence");
        println!(
            "{stem}: {} kB, with its metadata, README and licence",
            size / 1000
        );
        self.sources.push((name.to_owned(), source));
        Ok(())
    }

    /// With no compiler flags, and none of the workspace's settings.
    fn cargo(&self, arguments: &str) -> Command {
        let mut command = cargo(arguments);
        command
            .current_dir(self.folder)
            .env("CARGO_TARGET_DIR", self.target);
        command.env("CARGO_ENCODED_RUSTFLAGS", "");
        command
    }

    /// The unpacked libraries stand in for published ones.
    fn with_packages(&self, arguments: &str) -> Command {
        let mut command = self.cargo("");
        for (name, source) in self.sources.iter().filter(|it| it.0 != "periapse") {
            command
                .arg("--config")
                .arg(format!("patch.crates-io.{name}.path={source:?}"));
        }
        command.args(arguments.split_whitespace());
        command
    }

    /// Runs `program` as a project of its own, which has only these crates of ours, and gives what
    /// it prints.
    fn new_project(&self, name: &str, program: &str, ours: &[&str]) -> Result<String> {
        let project = self.folder.join(name);
        fs::create_dir_all(project.join("src"))?;
        let line = |name: &&str| format!("periapse-{name} = '{}'\n", env!("CARGO_PKG_VERSION"));
        let manifest = format!(
            "[package]\nname = '{name}'\nedition = '2024'\n[dependencies]\n\
             serde = {{ version = '1', features = ['derive'] }}\n{}",
            ours.iter().map(line).collect::<String>()
        );
        fs::write(project.join("Cargo.toml"), manifest)?;
        fs::copy(crate::root().join(program), project.join("src/main.rs"))?;
        let printed = output(self.with_packages("run --release").current_dir(project))?;
        print!("{printed}");
        Ok(printed)
    }

    fn own_family(&self) -> Result<()> {
        self.new_project(
            "family",
            "crates/missions/examples/own_family.rs",
            &["missions"],
        )?;
        for file in ["to-geo.bin", "to-geo/report.html", "to-geo/speed.svg"] {
            ensure!(
                self.folder.join("family").join(file).is_file(),
                "the family wrote no {file}"
            );
        }
        Ok(())
    }

    fn own_force(&self) -> Result<()> {
        let printed = self.new_project(
            "downstream",
            "xtask/examples/downstream.rs",
            &["dynamics", "optim"],
        )?;
        let lanes = format!("the force ran on {} lanes", native_lanes());
        ensure!(
            printed.contains(&lanes),
            "on this processor, expected `{lanes}`"
        );
        Ok(())
    }

    fn install(&self, origin: &str, install: &mut Command) -> Result<()> {
        let root = self.folder.join(origin);
        finish(install.arg("--root").arg(&root))?;
        runs_voyager(
            &format!("installed from {origin}"),
            &root.join("bin/periapse"),
            "",
        )
    }
}

fn runs_voyager(how: &str, binary: &Path, flags: &str) -> Result<()> {
    let mut run = Command::new(binary);
    run.args(["run", "voyager2", "--json"])
        .args(flags.split_whitespace());
    let result: Value = serde_json::from_str(&output(run.current_dir(std::env::temp_dir()))?)?;
    ensure!(
        result["verified"] == true,
        "{how}: voyager2 is not verified"
    );
    println!(
        "{how}: voyager2 is verified at {} km/s",
        result["objective"]
    );
    Ok(())
}

/// Two of the widest vectors that the processor has, by the standard library's own detection.
fn native_lanes() -> usize {
    #[cfg(target_arch = "x86_64")]
    if is_x86_feature_detected!("avx512vbmi2") {
        return 16;
    } else if is_x86_feature_detected!("avx2") {
        return 8;
    }
    if cfg!(target_arch = "aarch64") { 4 } else { 1 }
}
