//! The fields of one line.

/// What a spreadsheet writes in a cell that has no value. These do not begin a comment.
const CELL_ERRORS: [&str; 6] = ["#N/A", "#REF!", "#VALUE!", "#DIV/0!", "#NUM!", "#NAME?"];

/// Reads the numbers of one file, with a decimal point or a decimal comma.
///
/// The file must keep to one mark: were there two, one might separate thousands.
#[derive(Clone, Debug, Default)]
pub struct Numbers {
    decimal_mark: Option<char>,
}

impl Numbers {
    /// The [`number`](super::number) in `field`, or the rest of a sentence that begins with the
    /// field's name, such as "is missing".
    pub fn read(&mut self, field: &str) -> Result<f64, String> {
        if field.is_empty() {
            return Err("is missing".to_owned());
        }
        let mut marks = field.chars().filter(|c| matches!(c, '.' | ','));
        if marks.any(|mark| *self.decimal_mark.get_or_insert(mark) != mark) {
            return Err(format!(
                "is `{field:.40}`, but the file has both points and commas in its numbers: use \
                 one as the decimal mark, and no thousands separator"
            ));
        }
        match self.decimal_mark {
            Some(',') => super::number(&field.replace(',', ".")),
            _ => super::number(field),
        }
        .ok_or_else(|| format!("is `{field:.40}`, not a finite number"))
    }
}

/// The words of a line, which spaces, tabs or semicolons separate, without their quotes.
pub fn words(line: &str) -> impl Iterator<Item = &str> {
    line.split(|c: char| c.is_whitespace() || c == ';')
        .map(unquoted)
        .filter(|word| !word.is_empty())
}

/// Splits at each `delimiter` outside quotes. A space stands for any run of white space.
pub(super) fn split(line: &str, delimiter: char) -> Vec<&str> {
    fields(line, delimiter).collect()
}

/// The fields that [`split`] gives, one at a time.
pub(crate) fn fields(line: &str, delimiter: char) -> impl Iterator<Item = &str> {
    let spaced = delimiter == ' ';
    let (mut quoted, mut may_open) = (false, true);
    let separates = move |c: char| {
        let separates = !quoted && (c == delimiter || spaced && c.is_whitespace());
        // A quote within a field, as in `5" dish`, opens nothing.
        if c == '"' && (quoted || may_open) {
            (quoted, may_open) = (!quoted, true);
        } else {
            may_open = separates || may_open && c.is_whitespace();
        }
        separates
    };
    line.split(separates)
        .filter(move |field| !(spaced && field.is_empty()))
        .map(unquoted)
}

/// Whether a line is neither a comment nor blank. Separators alone make a blank row.
pub(crate) fn has_content(line: &str) -> bool {
    let start = line.trim_start_matches(|c: char| c.is_whitespace() || ",;|\"".contains(c));
    let is_first_field = line.trim_start_matches(|c: char| c.is_whitespace() || c == '"') == start;
    let is_comment = is_first_field
        && start.starts_with(['#', '%'])
        && !CELL_ERRORS.iter().any(|error| start.starts_with(error));
    !start.is_empty() && !is_comment
}

fn unquoted(field: &str) -> &str {
    field.trim().trim_matches(['"', '\'']).trim()
}
