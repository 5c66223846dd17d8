//! The folder of `--out`, where nothing is overwritten unasked or left half-written.

use std::io::{BufWriter, Write};
use std::path::{Path, PathBuf};

use anyhow::{Result, anyhow, bail};

pub struct Folder(PathBuf);

impl Folder {
    /// Creates the folder and proves that it can be written to, before any work is at stake.
    /// It is refused if it holds one of the `protected` files.
    pub fn prepare(path: &Path, protected: &[&str], remedy: &str) -> Result<Self> {
        if let Some(name) = protected.iter().find(|name| path.join(name).exists()) {
            bail!("{} already holds {name}: {remedy}", path.display());
        }
        // A full disk may still have room for an empty file.
        std::fs::create_dir_all(path)
            .and_then(|()| tempfile::tempfile_in(path))
            .and_then(|mut trial| trial.write_all(&[0; 4096]))
            .map_err(|cause| anyhow!("cannot write to the folder {}: {cause}", path.display()))?;
        Ok(Self(path.to_owned()))
    }

    pub fn path_of(&self, name: &str) -> PathBuf {
        self.0.join(name)
    }

    pub fn write(&self, name: &str, text: &str) -> Result<()> {
        self.write_with(name, |file| file.write_all(text.as_bytes()))
    }

    /// For a file too large to hold in memory.
    pub fn write_with(
        &self,
        name: &str,
        fill: impl FnOnce(&mut dyn Write) -> std::io::Result<()>,
    ) -> Result<()> {
        let path = self.path_of(name);
        let write = || {
            // Opened as any other file is, since a temporary one would be private to its owner.
            let create = |path: &Path| std::fs::File::create_new(path);
            let mut buffer = BufWriter::new(tempfile::Builder::new().make_in(&self.0, create)?);
            fill(&mut buffer)?;
            let file = buffer.into_inner()?;
            file.as_file().sync_all()?;
            file.persist(&path)
                .map(drop)
                .map_err(|failure| failure.error)
        };
        write().map_err(|cause| anyhow!("cannot write {}: {cause}", path.display()))
    }
}
