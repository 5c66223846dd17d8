//! Finding labels and values in the text of one output.

use crate::internal::text::Numbers;
use crate::{Error, Result};

/// A line's number, and its text.
pub(super) type Line<'a> = (usize, &'a str);

/// The lines about one body, none of them blank.
#[derive(Clone, Copy)]
pub(super) struct Output<'a>(pub &'a [Line<'a>]);

impl<'a> Output<'a> {
    pub fn place(&self, start: &str) -> Option<usize> {
        (self.0.iter()).position(|(_, line)| after(line, start).is_some())
    }

    /// The value in a line such as `Output units : AU-D {a note}`.
    pub fn setting(&self, key: &str) -> Option<Line<'a>> {
        self.0.iter().find_map(|&(number, line)| {
            let value = after(line, key)?.trim_start().strip_prefix(':')?;
            Some((number, value.split('{').next()?.trim()))
        })
    }

    /// The number after the first `key=` that is not in a note of the units.
    pub fn value(&self, key: &str) -> Result<f64> {
        let data = self.0.iter().filter(|(_, line)| !line.ends_with(':'));
        let mut found = data.filter_map(|&(number, line)| Some((number, labelled(line, key)?)));
        let first = self.0.first().map_or(1, |line| line.0);
        let (number, text) = found.next().unwrap_or((first, ""));
        (Numbers::default().read(text))
            .map_err(|cause| Error::at_line(number, format!("{key} {cause}")))
    }
}

/// The rest of `line`, if it begins with `start` in any letter case.
pub(super) fn after<'a>(line: &'a str, start: &str) -> Option<&'a str> {
    let (first, rest) = line.split_at_checked(start.len())?;
    first.eq_ignore_ascii_case(start).then_some(rest)
}

/// The word after `key=` or `key =`.
pub(super) fn labelled<'a>(line: &'a str, key: &str) -> Option<&'a str> {
    line.match_indices('=').find_map(|(place, _)| {
        let label = line[..place].split_whitespace().next_back()?;
        let value = line[place + 1..].split_whitespace().next();
        label
            .eq_ignore_ascii_case(key)
            .then_some(value.unwrap_or_default())
    })
}
