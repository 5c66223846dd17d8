//! The workspace on other systems and processors, from an x86-64 Linux machine.

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result};

use crate::process::{Workspace, finish, output};

const HOST: &str = "x86_64-unknown-linux-gnu";
/// A target, and the release of Rust that conda-forge is asked for.
const WINDOWS: (&str, &str) = ("x86_64-pc-windows-msvc", "1.95.0");
/// Not every mirror has this target for 1.95, and the workspace also builds with 1.94.
const ARM: (&str, &str) = ("aarch64-unknown-linux-gnu", "1.94.0");
/// The crates whose kernels run on SIMD lanes.
const KERNELS: &str = "-p periapse-astro-core -p periapse-lambert -p periapse-dynamics";
const TOOLS: [(&str, &str); 4] = [
    ("micromamba", "see the Mamba project"),
    ("llvm-ar", "Debian's llvm"),
    (
        "aarch64-linux-gnu-gcc",
        "Debian's gcc-aarch64-linux-gnu and libc6-dev-arm64-cross",
    ),
    ("qemu-aarch64", "Debian's qemu-user"),
];

pub fn run() -> Result<()> {
    for (tool, source) in TOOLS {
        (Command::new(tool).arg("--version").output())
            .with_context(|| format!("{tool} is needed: {source}"))?;
    }
    let folder = Workspace::read()?.target.join("platforms");
    let check = "check --workspace --all-targets";

    // Nothing is linked, so the one C file, which is the benchmarks', may be compiled for the host.
    let mut windows = Toolchain::install(&folder, WINDOWS)?.cargo(check)?;
    finish(windows.env("TARGET_CC", "gcc").env("TARGET_AR", "llvm-ar"))?;
    println!("the workspace and its tests type-check for {}", WINDOWS.0);

    let arm = Toolchain::install(&folder, ARM)?;
    finish(&mut arm.cargo(check)?)?;
    println!("the workspace and its tests type-check for {}", ARM.0);
    let prefix = "CARGO_TARGET_AARCH64_UNKNOWN_LINUX_GNU";
    finish(
        (arm.cargo(&format!("test --lib --tests {KERNELS}"))?)
            .env(format!("{prefix}_LINKER"), "aarch64-linux-gnu-gcc")
            .env(
                format!("{prefix}_RUNNER"),
                "qemu-aarch64 -L /usr/aarch64-linux-gnu",
            ),
    )?;
    println!("the kernels' tests pass on {}, under QEMU", ARM.0);
    Ok(())
}

/// Rust from conda-forge, with the standard library of one other target.
struct Toolchain {
    prefix: PathBuf,
    target: &'static str,
}

impl Toolchain {
    fn install(folder: &Path, (target, version): (&'static str, &str)) -> Result<Self> {
        let prefix = folder.join(format!("{target}-{version}"));
        if !prefix.join("lib/rustlib").join(target).is_dir() {
            let packages = [
                "rust".to_owned(),
                format!("rust-std-{HOST}"),
                format!("rust-std-{target}"),
            ];
            let mut micromamba = Command::new("micromamba");
            // The system's own linker serves, and Windows's package asks to be on Windows.
            micromamba
                .args("create --quiet --yes --no-deps --channel conda-forge --prefix".split(' '))
                .arg(&prefix)
                .args(packages.map(|name| format!("{name}={version}")))
                .env("CONDA_OVERRIDE_WIN", "10");
            output(&mut micromamba)?;
        }
        Ok(Self { prefix, target })
    }

    fn cargo(&self, arguments: &str) -> Result<Command> {
        let (bin, path) = (
            self.prefix.join("bin"),
            std::env::var_os("PATH").unwrap_or_default(),
        );
        let path: OsString = std::env::join_paths(
            [bin.clone()]
                .into_iter()
                .chain(std::env::split_paths(&path)),
        )?;
        let mut cargo = Command::new(bin.join("cargo"));
        cargo
            .args(arguments.split(' '))
            .args(["--locked", "--ignore-rust-version", "--target", self.target])
            .env("PATH", path)
            .env("RUSTC", bin.join("rustc"))
            .env("CARGO_TARGET_DIR", self.prefix.join("build"))
            .current_dir(crate::root());
        Ok(cargo)
    }
}
