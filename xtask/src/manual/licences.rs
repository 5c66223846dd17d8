//! The page of licences names every dependency that cannot be taken under MIT.

use anyhow::{Result, ensure};

use crate::process::{cargo, output};

const PAGE: &str = "docs/licences.md";

pub fn check() -> Result<()> {
    let page = std::fs::read_to_string(crate::root().join(PAGE))?;
    let tree = "tree --package periapse --all-features --edges normal --prefix none --no-dedupe";
    let listing = output(cargo(tree).args(["--format", "{l}|{p}"]))?;
    for (licence, package) in listing.lines().filter_map(|line| line.split_once('|')) {
        let offers_mit = licence.split([' ', '/']).any(|word| word == "MIT");
        if offers_mit && !licence.contains(" AND ") {
            continue;
        }
        let name = package.split(' ').next().unwrap_or_default();
        let family = format!("`{}*`", name.split(['-', '_']).next().unwrap_or(name));
        let names_it = |row: &str| row.contains(&format!("`{name}`")) || row.contains(&family);
        let is_listed = page
            .lines()
            .any(|row| row.contains(licence) && names_it(row));
        ensure!(
            is_listed,
            "{PAGE} does not say that {name} is under `{licence}`"
        );
    }
    println!("{PAGE} names every dependency that is not under MIT");
    Ok(())
}
