//! A crate uses only those below it.

use anyhow::{Context, Result, ensure};

/// Each folder under `crates/`, and the workspace's crates that it may use.
const LAYERS: [(&str, &[&str]); 6] = [
    ("astro-core", &[]),
    ("dynamics", &["astro-core"]),
    ("lambert", &["astro-core", "dynamics"]),
    ("optim", &[]),
    ("missions", &["astro-core", "dynamics", "lambert", "optim"]),
    (
        "cli",
        &["astro-core", "dynamics", "lambert", "optim", "missions"],
    ),
];

pub fn check(folder: &str, manifest: &str) -> Result<()> {
    let (_, allowed) = (LAYERS.iter().find(|(name, _)| *name == folder))
        .with_context(|| format!("crates/{folder} has no place in the layers"))?;
    for package in dependencies(&manifest.parse()?) {
        if let Some(rest) = package.strip_prefix("periapse") {
            let layer = rest.strip_prefix('-').unwrap_or("cli");
            ensure!(allowed.contains(&layer), "{folder} may not use {package}");
        }
    }
    Ok(())
}

/// Packages in every kind of dependency table, those of a target included.
fn dependencies(table: &toml::Table) -> Vec<String> {
    let mut packages = Vec::new();
    for (key, value) in table {
        let Some(inner) = value.as_table() else {
            continue;
        };
        if !key.ends_with("dependencies") {
            packages.extend(dependencies(inner));
            continue;
        }
        for (name, entry) in inner {
            let renamed = entry.get("package").and_then(toml::Value::as_str);
            packages.push(renamed.unwrap_or(name).to_owned());
        }
    }
    packages
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_upward_dependency_is_caught() {
        for manifest in [
            "[dependencies]\nperiapse-lambert = '1'",
            "[dev-dependencies]\nother = { package = 'periapse-optim' }",
            "[target.'cfg(unix)'.dependencies]\nperiapse = '1'",
        ] {
            assert!(check("dynamics", manifest).is_err());
        }
    }
}
