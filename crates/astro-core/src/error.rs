//! The crate's error.

use crate::time::Span;

/// A result with this crate's [`Error`].
pub type Result<T> = std::result::Result<T, Error>;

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
    #[error("{} is outside the ephemeris, which covers {span}", crate::time::format_seconds(*.time))]
    OutsideSpan {
        /// The time asked for, in TDB seconds past J2000.
        time: f64,
        /// The times covered.
        span: Span,
    },
    /// An ephemeris does not hold a body.
    #[error("{ephemeris} has no data for {body}")]
    MissingBody {
        /// The body asked for.
        body: &'static str,
        /// The table or file that lacks it.
        ephemeris: String,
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
