//! The CSV of the small-body database's query tool.

use std::ops::ControlFlow;

use super::entry::{Entry, Visit};
use super::sbdb::{Columns, NAMES, full_name};
use crate::internal::text::{fields, has_content};
use crate::{Error, Result};

/// Lines of titles and comments that may come before the header.
const MAX_PREAMBLE: usize = 200;

/// The line that names the columns.
#[derive(Clone, Debug)]
pub(super) struct Header {
    line: usize,
    delimiter: char,
    columns: Columns,
    /// Where each of [`NAMES`] is.
    names: [Option<usize>; 5],
}

impl Header {
    /// The first line with two of the database's fields. It is an error if that lacks an element.
    pub fn find(head: &str) -> Result<Option<Self>> {
        let lines = (1..).zip(head.lines().take(MAX_PREAMBLE));
        let mut content = lines.filter(|(_, text)| has_content(text));
        let header = content.find_map(|(line, text)| {
            let split_by = |delimiter| Self::new(line, text, delimiter);
            [',', ';', '\t', '|'].into_iter().find_map(split_by)
        });
        if let Some(Self { line, columns, .. }) = &header {
            (columns.check()).map_err(|reason| Error::at_line(*line, reason))?;
        }
        Ok(header)
    }

    fn new(line: usize, text: &str, delimiter: char) -> Option<Self> {
        let titles = text.trim_end().trim_end_matches(delimiter);
        let columns = Columns::new(fields(titles, delimiter));
        let known = NAMES.iter().chain(&["e", "a", "q", "i", "om", "w"]);
        let count = known.filter_map(|field| columns.place(field)).count();
        (count >= 2).then(|| Self {
            line,
            delimiter,
            names: NAMES.map(|field| columns.place(field)),
            columns,
        })
    }

    /// Gives `visit` the body on one line, if it has one.
    pub fn read(&self, line: usize, text: &str, visit: Visit<'_>) -> Result<ControlFlow<()>> {
        if line <= self.line || !has_content(text) {
            return Ok(ControlFlow::Continue(()));
        }
        // The names usually come first, and the rest of most rows is never split.
        let needed = self.names.iter().flatten().max().map_or(0, |last| last + 1);
        let mut names = [""; 5];
        for (place, field) in fields(text, self.delimiter).take(needed).enumerate() {
            if let Some(slot) = self.names.iter().position(|&name| name == Some(place)) {
                names[slot] = field;
            }
        }
        let (name, [_, designation, .., spk_id]) = (full_name(names), names);
        visit(Entry {
            name: &name,
            aliases: &[designation, spk_id],
            body: &|| {
                let row: Vec<_> = fields(text, self.delimiter).collect();
                (self.columns.body(&name, &row)).map_err(|reason| Error::at_line(line, reason))
            },
        })
    }
}
