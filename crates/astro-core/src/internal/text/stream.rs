//! Files too large to hold.

use std::fs::File;
use std::io::Read;
use std::ops::ControlFlow;
use std::path::Path;

use super::{NOT_TEXT, decode, file_error, utf16_unit};
use crate::Result;

/// Bytes read at a time, and so about the length of the longest line.
const BLOCK: u64 = 1 << 20;

/// The first megabyte or so of a file, decoded. It may end within a line.
pub(crate) fn head(path: &Path) -> Result<String> {
    let mut blocks = Blocks::open(path)?;
    blocks.fill()?;
    blocks.take(blocks.bytes.len())
}

/// Gives `visit` each line of a file and its number, from one, until it breaks or fails. The file
/// is decoded as by [`read`](super::read), a block at a time.
pub(crate) fn each_line(
    path: &Path,
    mut visit: impl FnMut(usize, &str) -> Result<ControlFlow<()>>,
) -> Result<()> {
    let (mut blocks, mut number) = (Blocks::open(path)?, 0);
    loop {
        let is_last = blocks.fill()?;
        let end = if is_last {
            Some(blocks.bytes.len())
        } else {
            blocks.end_of_lines()
        };
        let too_long = || file_error(path, format!("line {} is over 1 MiB long", number + 1));
        for line in blocks.take(end.ok_or_else(too_long)?)?.lines() {
            number += 1;
            if visit(number, line)?.is_break() {
                return Ok(());
            }
        }
        if is_last {
            return Ok(());
        }
    }
}

struct Blocks<'a> {
    path: &'a Path,
    file: File,
    bytes: Vec<u8>,
    /// How to read a unit, if the file's first bytes show it to be UTF-16.
    utf16: Option<fn([u8; 2]) -> u16>,
}

impl<'a> Blocks<'a> {
    fn open(path: &'a Path) -> Result<Self> {
        let (file, mut bytes) = (File::open(path), Vec::new());
        let file = file.map_err(|cause| file_error(path, cause))?;
        ((&file).take(2).read_to_end(&mut bytes)).map_err(|cause| file_error(path, cause))?;
        Ok(Self {
            path,
            file,
            utf16: utf16_unit(&bytes),
            bytes,
        })
    }

    /// Reads another block, and says whether it is the last.
    fn fill(&mut self) -> Result<bool> {
        let count = (&self.file).take(BLOCK).read_to_end(&mut self.bytes);
        Ok((count.map_err(|cause| file_error(self.path, cause))? as u64) < BLOCK)
    }

    /// Where the last whole line ends. A final `\r` may be half of `\r\n`, so it does not count.
    fn end_of_lines(&self) -> Option<usize> {
        let width = if self.utf16.is_some() { 2 } else { 1 };
        let last = |mark: u8| {
            let is_mark = |unit: &[u8]| match self.utf16 {
                Some(read) => read([unit[0], unit[1]]) == u16::from(mark),
                None => unit[0] == mark,
            };
            let units = self.bytes[..self.bytes.len() - width].chunks_exact(width);
            Some((units.into_iter().rposition(is_mark)? + 1) * width)
        };
        last(b'\n').or_else(|| last(b'\r'))
    }

    fn take(&mut self, end: usize) -> Result<String> {
        let text = match self.utf16 {
            Some(unit) => super::utf16(&self.bytes[..end], unit).and_then(super::tidy),
            None => decode(&self.bytes[..end]),
        };
        self.bytes.drain(..end);
        text.ok_or_else(|| file_error(self.path, NOT_TEXT))
    }
}
