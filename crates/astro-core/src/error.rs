//! The crate's error.

use std::fmt::Display;

use crate::span::Span;
use crate::tdb::format_seconds;

/// A result with this crate's [`Error`].
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Why a call was refused.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A number breaks a rule.
    #[error("{name} is {value:?}, but must be {rule}")]
    Invalid {
        /// What the number is.
        name: &'static str,
        /// The number.
        value: f64,
        /// What it must be.
        rule: &'static str,
    },
    /// The input is valid, but the result is singular or too large for `f64`.
    #[error("{operation} has no finite result for this input")]
    NotFinite {
        /// What was being computed.
        operation: &'static str,
    },
    /// Two slices that go together differ in length.
    #[error("{name} has {found} entries, but {expected} are needed")]
    Length {
        /// The slice at fault.
        name: &'static str,
        /// Its length.
        found: usize,
        /// The length that it must have.
        expected: usize,
    },
    /// Text is not a date.
    #[error("cannot read the date \"{text}\": {reason}")]
    Date {
        /// The text.
        text: String,
        /// What is wrong with it.
        reason: String,
    },
    /// An ephemeris was asked for a time that it does not cover.
    #[error("{} is outside the ephemeris, which covers {span}", format_seconds(*.time))]
    OutsideSpan {
        /// The time asked for, in TDB seconds past J2000.
        time: f64,
        /// The times covered.
        span: Span,
    },
    /// An ephemeris was asked for a time in a gap between its segments.
    #[error("{} is in a gap between two segments of the ephemeris", format_seconds(*.time))]
    BetweenSegments {
        /// The time asked for, in TDB seconds past J2000.
        time: f64,
    },
    /// An ephemeris does not hold a body.
    #[error("{ephemeris} has no data for {body}")]
    MissingBody {
        /// The body asked for.
        body: &'static str,
        /// The table or file that lacks it.
        ephemeris: String,
    },
    /// A line of text cannot be read.
    #[error("line {line}: {reason}")]
    Line {
        /// The line, from one.
        line: usize,
        /// What is wrong with it.
        reason: String,
    },
    /// A file cannot be read or used.
    #[error("{path}: {reason}")]
    File {
        /// The file.
        path: String,
        /// What is wrong with it.
        reason: String,
    },
}

impl Error {
    /// The same error, as one of the file at `path`.
    #[must_use]
    pub(crate) fn in_file(self, path: impl Display) -> Self {
        Self::File {
            path: path.to_string(),
            reason: self.to_string(),
        }
    }

    pub(crate) fn at_line(line: usize, reason: impl Display) -> Self {
        Self::Line {
            line,
            reason: reason.to_string(),
        }
    }
}
