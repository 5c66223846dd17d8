//! The container of an SPK file: its directory, and its numbers, which are read as they are needed.
//!
//! # References
//! - NAIF, *DAF Required Reading*.

use std::collections::HashMap;
use std::collections::hash_map::Entry;
use std::fs::File;
use std::io::{Read, Seek, SeekFrom};
use std::ops::Range;
use std::path::Path;
use std::sync::{Mutex, PoisonError};

use crate::time::Span;

/// A result whose error is the end of a sentence about the file.
pub(super) type Parsed<T> = Result<T, String>;

pub(super) const DAMAGED: &str = "the file is truncated or damaged";
/// Bytes in a word, which is one number, and words in a record of the directory.
const WORD: usize = 8;
const RECORD: usize = 128;
/// A summary is two times and six integers.
const SUMMARY: usize = 5;
/// Words that are read at once, and the most such pages that are kept: 8 MB.
const PAGE: usize = 1024;
const MAX_PAGES: usize = 1024;

/// What the directory says of one segment.
#[derive(Clone, Debug)]
pub(super) struct Summary {
    pub span: Span,
    pub target: i32,
    pub centre: i32,
    pub frame: i32,
    pub data_type: i32,
    /// Where its numbers are, counted from zero.
    pub words: Range<usize>,
}

pub(super) struct Daf {
    pub path: String,
    is_big_endian: bool,
    /// The length of the file, in words.
    length: usize,
    pages: Mutex<(File, HashMap<usize, Vec<u8>>)>,
}

impl Daf {
    /// The file, and the summaries of its segments in order.
    pub fn open(path: &Path) -> Parsed<(Self, Vec<Summary>)> {
        let file = File::open(path).map_err(|cause| cause.to_string())?;
        let size = file.metadata().map_err(|cause| cause.to_string())?.len();
        let mut header = Vec::new();
        ((&file).take(96).read_to_end(&mut header)).map_err(|cause| cause.to_string())?;
        if !header.starts_with(b"DAF/SPK") && !header.starts_with(b"NAIF/DAF") {
            return Err("this is not an SPK file".to_owned());
        }
        // The counts of times and of integers in a summary show the byte order.
        let is_big_endian = match header.get(8..16) {
            Some([2, 0, 0, 0, 6, 0, 0, 0]) => false,
            Some([0, 0, 0, 2, 0, 0, 0, 6]) => true,
            _ => return Err(DAMAGED.to_owned()),
        };
        let daf = Self {
            path: path.display().to_string(),
            is_big_endian,
            length: usize::try_from(size / WORD as u64).map_err(|cause| cause.to_string())?,
            pages: Mutex::new((file, HashMap::new())),
        };
        let summaries = daf.directory()?;
        Ok((daf, summaries))
    }

    /// Follows the chain of summary records, each of which begins with the numbers of the next and
    /// the one before, and its count of summaries.
    fn directory(&self) -> Parsed<Vec<Summary>> {
        let [_, first] = self.integers(self.numbers::<1>(9)?[0]);
        let (mut record, mut visited, mut summaries) = (f64::from(first), Vec::new(), Vec::new());
        loop {
            let start = (whole(record, 2..self.length / RECORD + 1)? - 1) * RECORD;
            if visited.contains(&start) {
                return Err(DAMAGED.to_owned());
            }
            visited.push(start);
            let [next, _, count] = self.numbers(start)?;
            for index in 0..whole(count, 0..(RECORD - 3) / SUMMARY + 1)? {
                summaries.push(self.summary(start + 3 + index * SUMMARY)?);
            }
            if next == 0.0 {
                return Ok(summaries);
            }
            record = next;
        }
    }

    fn summary(&self, at: usize) -> Parsed<Summary> {
        let [start, end, packed @ ..] = self.numbers::<SUMMARY>(at)?;
        let [[target, centre], [frame, data_type], [first, last]] =
            packed.map(|word| self.integers(word));
        let first = whole(first.into(), 1..self.length + 1)?;
        let last = whole(last.into(), first..self.length + 1)?;
        if !(start <= end && (end - start).is_finite()) {
            return Err(DAMAGED.to_owned());
        }
        Ok(Summary {
            span: Span { start, end },
            target,
            centre,
            frame,
            data_type,
            words: first - 1..last,
        })
    }

    /// The two integers that share a word.
    fn integers(&self, word: f64) -> [i32; 2] {
        let (high, low) = ((word.to_bits() >> 32) as i32, word.to_bits() as i32);
        if self.is_big_endian {
            [high, low]
        } else {
            [low, high]
        }
    }

    /// So many numbers from the word `at` on.
    pub fn numbers<const N: usize>(&self, at: usize) -> Parsed<[f64; N]> {
        let mut numbers = [0.0; N];
        self.read(at, &mut numbers)?;
        Ok(numbers)
    }

    /// Fills `out` from the word `at` on.
    pub fn read(&self, mut at: usize, mut out: &mut [f64]) -> Parsed<()> {
        if at + out.len() > self.length {
            return Err(DAMAGED.to_owned());
        }
        let (file, pages) = &mut *self.pages.lock().unwrap_or_else(PoisonError::into_inner);
        if pages.len() >= MAX_PAGES {
            pages.clear();
        }
        while !out.is_empty() {
            let start = at / PAGE * PAGE;
            let page = match pages.entry(start) {
                Entry::Occupied(page) => page.into_mut(),
                Entry::Vacant(place) => {
                    let mut bytes = vec![0; PAGE.min(self.length - start) * WORD];
                    (file.seek(SeekFrom::Start(start as u64 * WORD as u64)))
                        .and_then(|_| file.read_exact(&mut bytes))
                        .map_err(|cause| cause.to_string())?;
                    place.insert(bytes)
                }
            };
            let words = &page.as_chunks::<WORD>().0[at - start..];
            let (filled, rest) = out.split_at_mut(words.len().min(out.len()));
            for (number, &word) in filled.iter_mut().zip(words) {
                *number = if self.is_big_endian {
                    f64::from_be_bytes(word)
                } else {
                    f64::from_le_bytes(word)
                };
            }
            (at, out) = (at + filled.len(), rest);
        }
        Ok(())
    }
}

/// A count that the file holds as a number, which must be whole and `allowed`.
pub(super) fn whole(number: f64, allowed: Range<usize>) -> Parsed<usize> {
    let count = number as usize;
    (count as f64 == number && allowed.contains(&count))
        .then_some(count)
        .ok_or_else(|| DAMAGED.to_owned())
}
