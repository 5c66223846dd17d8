//! Dependencies point down the layers only: between crates, and between the modules of each.

mod crates;
mod imports;
mod modules;

use anyhow::{Result, ensure};

pub fn check() -> Result<()> {
    let mut faults = Vec::new();
    for entry in std::fs::read_dir(crate::root().join("crates"))? {
        let (folder, name) = entry.map(|it| (it.path(), it.file_name()))?;
        let name = name.to_string_lossy();
        crates::check(&name, &std::fs::read_to_string(folder.join("Cargo.toml"))?)?;
        let imports = imports::of_crate(&folder.join("src"))?;
        let mut found = modules::circles(&imports);
        if name == "missions" {
            found.extend(modules::disorders(&imports));
            found.extend(modules::misshapen(&folder.join("src/families"))?);
        }
        faults.extend(found.iter().map(|fault| format!("{name}: {fault}")));
    }
    ensure!(faults.is_empty(), "{}", faults.join("\n"));
    println!("dependencies point down the layers, and no modules import one another in a circle");
    Ok(())
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_workspace_is_layered() {
        super::check().unwrap();
    }
}
