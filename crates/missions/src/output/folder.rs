//! A folder of results, in which no file is left half-written.

use std::fs;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use periapse_optim::internal::whole_file;

use crate::{Error, Result};

/// A folder that is known to take files.
#[derive(Debug)]
pub struct Folder(PathBuf);

impl Folder {
    /// Creates the folder and proves that it can be written to, before any work is at stake.
    pub fn prepare(path: &Path) -> io::Result<Self> {
        // A full disk may still have room for an empty file.
        let trial = path.join(format!(".trial-{}", std::process::id()));
        fs::create_dir_all(path)?;
        whole_file::write(&trial, &[0; 4096])?;
        fs::remove_file(trial)?;
        Ok(Self(path.to_owned()))
    }

    /// The path of a file in it.
    pub fn path_of(&self, name: &str) -> PathBuf {
        self.0.join(name)
    }

    /// Replaces a file.
    pub fn write(&self, name: &str, text: &str) -> Result<()> {
        self.write_with(name, |file| file.write_all(text.as_bytes()))
    }

    /// For a file too large to hold in memory.
    pub fn write_with(
        &self,
        name: &str,
        fill: impl FnOnce(&mut dyn Write) -> io::Result<()>,
    ) -> Result<()> {
        let path = self.path_of(name);
        whole_file::write_with(&path, fill).map_err(|source| Error::Write { path, source })
    }
}
