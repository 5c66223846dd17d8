//! Files that are written whole or not at all.

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::Path;

/// Replaces the file at `path` by `bytes`.
pub fn write(path: &Path, bytes: &[u8]) -> io::Result<()> {
    write_with(path, |file| file.write_all(bytes))
}

/// For a file too large to hold in memory. The one that is filled beside it has a fixed name, so
/// that killed runs leave one stray file at most.
pub fn write_with(
    path: &Path,
    fill: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> io::Result<()> {
    let partial = path.with_added_extension("partial");
    let mut buffer = BufWriter::new(File::create(&partial)?);
    fill(&mut buffer)
        .and_then(|()| buffer.into_inner()?.sync_all())
        .and_then(|()| fs::rename(&partial, path))
        .inspect_err(|_| drop(fs::remove_file(&partial)))
}
