//! Each crate on its own, with no feature and with each one.

use anyhow::{Result, ensure};

use crate::process::{Workspace, cargo, field, finish, output};

/// A crate, and the starts of the names of crates that its default build must not bring in.
const KEPT_OUT: [(&str, &[&str]); 2] = [
    (
        "periapse-optim",
        &["periapse", "hifitime", "pounce", "num-dual", "mpi"],
    ),
    ("periapse", &["mpi"]),
];

pub fn check() -> Result<()> {
    for package in Workspace::read()?.packages {
        let name = field(&package, "name");
        let features = package["features"].as_object().into_iter().flatten();
        let features = features
            .map(|it| it.0.as_str())
            .filter(|it| !["default", "spice"].contains(it));
        for feature in std::iter::once("").chain(features) {
            let mut clippy = cargo(&format!(
                "clippy --quiet --package {name} --no-default-features"
            ));
            finish(clippy.args(["--features", feature, "--", "-D", "warnings"]))?;
            println!("{name} compiles alone with [{feature}]");
        }
    }
    for (name, unwanted) in KEPT_OUT {
        let tree = output(&mut cargo(&format!(
            "tree --package {name} --edges normal --prefix none"
        )))?;
        for line in tree.lines().skip(1) {
            let is_unwanted = unwanted.iter().any(|start| line.starts_with(start));
            ensure!(!is_unwanted, "{name} brings in {line} by default");
        }
        println!("{name} brings in none of {unwanted:?} by default");
    }
    Ok(())
}
