//! Tables of numbers, as scripts and spreadsheets write them.

use super::fields::{Numbers, has_content, split};
use crate::{Error, Result};

const DECIMAL_COMMAS: &str = "with decimal commas, separate fields by semicolons";
const TOTALS: [&str; 6] = ["total", "totals", "subtotal", "grand total", "sum", "summe"];

/// One row of a table.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Row {
    /// Its line in the file, from one.
    pub line: usize,
    /// Its numbers.
    pub values: Vec<f64>,
}

/// The rows of a table that has `columns` numbers in each.
///
/// Comments, which begin with `#` or `%`, blank rows, and a title or header above the data are
/// passed over. Spaces, tabs, commas or semicolons separate fields, which may be quoted and have
/// decimal commas. Any other line, and a first row that is damaged, is an [`Error::Line`].
///
/// ```
/// let rows = periapse_astro_core::internal::text::rows("Sources\nid;ra\n1;2,5D1\n", 2)?;
/// assert_eq!((rows[0].line, &rows[0].values[..]), (3, &[1.0, 25.0][..]));
/// # Ok::<(), periapse_astro_core::Error>(())
/// ```
pub fn rows(text: &str, columns: usize) -> Result<Vec<Row>> {
    let (mut numbers, mut delimiter) = (Numbers::default(), None);
    let read = |(line, row): (usize, &str)| {
        let hint = match delimiter {
            None => "; if this line is a title, begin it with #",
            Some(_) => "",
        };
        let error = |reason: String| Error::at_line(line, reason + hint);
        let delimiter = *delimiter.get_or_insert_with(|| delimiter_of(row, columns));
        let fields = without_padding(split(row, delimiter));
        if fields.len() != columns {
            let mut reason = format!("{} fields, but a row has {columns}", fields.len());
            if delimiter == ',' && fields.len() > columns {
                reason = format!("{reason}; {DECIMAL_COMMAS}");
            }
            return Err(error(reason));
        }
        let value = |(place, field)| {
            (numbers.read(field)).map_err(|cause| error(format!("field {place} {cause}")))
        };
        let values = (1..).zip(fields).map(value).collect::<Result<_>>()?;
        Ok(Row { line, values })
    };
    content(text)
        .map(|(line, row)| (line, row.split_once(" # ").map_or(row, |(data, _)| data)))
        .skip_while(|(_, row)| !looks_like_data(row, columns))
        .map(read)
        .collect()
}

/// A table whose header names its columns, in any letter case. Its dialects are those of [`rows`].
#[derive(Clone, Debug)]
pub struct Table<'a> {
    text: &'a str,
    header_line: usize,
    delimiter: char,
    names: Vec<&'a str>,
}

impl<'a> Table<'a> {
    /// The table under the first line of `text` that has the field `name`.
    pub fn with_column(text: &'a str, name: &str) -> Option<Self> {
        content(text).find_map(|(header_line, header)| {
            [',', ';', '\t', '|', ' ']
                .into_iter()
                .find_map(|delimiter| {
                    let table = Self {
                        text,
                        header_line,
                        delimiter,
                        names: split(header, delimiter),
                    };
                    table.has(name).then_some(table)
                })
        })
    }

    /// The line of the header, from one.
    pub fn header_line(&self) -> usize {
        self.header_line
    }

    /// Whether there is a column of this name.
    pub fn has(&self, name: &str) -> bool {
        self.places(name).next().is_some()
    }

    /// Each row's numbers in the columns `names`. Other columns may hold anything, but a row that
    /// one of them calls a total is refused.
    pub fn rows(&self, names: &[impl AsRef<str>]) -> Result<Vec<Row>> {
        let columns = (names.iter().map(AsRef::as_ref))
            .map(|name| Ok((name, self.place(name)?)))
            .collect::<Result<Vec<_>>>()?;
        let mut numbers = Numbers::default();
        let read = |(line, row): (usize, &str)| {
            let fields = without_padding(split(row, self.delimiter));
            let error = |reason: String| match row.matches('"').count() % 2 {
                0 => Error::at_line(line, reason),
                _ => Error::at_line(line, reason + "; a quoted cell must end on its own line"),
            };
            self.check_shape(&fields).map_err(error)?;
            let value = |&(name, place): &(&str, usize)| {
                (numbers.read(fields.get(place).unwrap_or(&"")))
                    .map_err(|cause| error(format!("{name} {cause}")))
            };
            let values = columns.iter().map(value).collect::<Result<_>>()?;
            Ok(Row { line, values })
        };
        content(self.text)
            .skip_while(|&(line, _)| line <= self.header_line)
            .map(read)
            .collect()
    }

    fn check_shape(&self, fields: &[&str]) -> std::result::Result<(), String> {
        let is_total = |field: &&&str| {
            let label = field.trim_end_matches(':');
            TOTALS.iter().any(|word| word.eq_ignore_ascii_case(label))
        };
        if let Some(label) = fields.iter().find(is_total) {
            return Err(format!(
                "`{label}` marks a row of totals: remove the row, or begin it with #"
            ));
        }
        let (found, named) = (fields.len(), self.names.len());
        if found > named {
            return Err(format!(
                "{found} fields, but the header has {named}; {DECIMAL_COMMAS}"
            ));
        }
        // Between spaces, an empty field would move those after it into the wrong columns.
        if found < named && self.delimiter == ' ' {
            return Err(format!("{found} fields, but the header has {named}"));
        }
        Ok(())
    }

    fn places(&self, name: &str) -> impl Iterator<Item = usize> {
        (0..self.names.len()).filter(move |&place| self.names[place].eq_ignore_ascii_case(name))
    }

    fn place(&self, name: &str) -> Result<usize> {
        let mut places = self.places(name);
        let reason = match (places.next(), places.next()) {
            (Some(place), None) => return Ok(place),
            (None, _) => format!("there is no column {name}"),
            _ => format!("there are two columns {name}"),
        };
        Err(Error::at_line(self.header_line, reason))
    }
}

fn content(text: &str) -> impl Iterator<Item = (usize, &str)> {
    (1..).zip(text.lines()).filter(|(_, row)| has_content(row))
}

fn without_padding(mut fields: Vec<&str>) -> Vec<&str> {
    while fields.pop_if(|field| field.is_empty()).is_some() {}
    fields
}

/// Errs towards data, since a row that is taken for a title is lost in silence.
fn looks_like_data(row: &str, columns: usize) -> bool {
    let words: Vec<_> = row.split(',').flat_map(super::words).collect();
    let is_number = |word: &&str| super::number(word).is_some() || word.parse::<f64>().is_ok();
    let begins_as_number = |word: &&str| {
        word.trim_start_matches(['+', '-', '.'])
            .starts_with(|c: char| c.is_ascii_digit())
    };
    let count = |test: &dyn Fn(&&str) -> bool| words.iter().filter(|word| test(word)).count();
    let has_row_shape = without_padding(split(row, delimiter_of(row, columns))).len() == columns;
    let led_by_digits = words.first().is_some_and(begins_as_number);
    2 * count(&is_number) > words.len()
        || led_by_digits && 2 * count(&begins_as_number) > words.len()
        || has_row_shape
            && (words.first().is_some_and(is_number) || 2 * count(&begins_as_number) >= words.len())
}

fn delimiter_of(row: &str, columns: usize) -> char {
    let spaced = split(row, ' ');
    let commas_are_decimal = spaced.len() == columns
        && !(spaced.iter()).any(|field| field.starts_with(',') || field.ends_with(','));
    let separates = |delimiter| split(row, delimiter).len() > 1;
    match [';', '|', ','].into_iter().find(|&mark| separates(mark)) {
        Some(',') if commas_are_decimal => ' ',
        Some(delimiter) => delimiter,
        None => ' ',
    }
}
