//! The crate's error type, and the checks that settings share.

use std::fmt::{Debug, Display};
use std::ops::RangeInclusive;
use std::path::PathBuf;

/// A result with this crate's [`Error`].
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Why a search could not start or gave no result.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A variable's bounds are unusable.
    #[error("variable {variable} has bounds {lower} to {upper}: {rule}")]
    Bounds {
        /// Index of the variable, from zero.
        variable: usize,
        /// Its lower bound.
        lower: f64,
        /// Its upper bound.
        upper: f64,
        /// The rule that they break.
        rule: &'static str,
    },
    /// A setting or an argument is out of range.
    #[error("{name} is {value}: {rule}")]
    Setting {
        /// What was set.
        name: String,
        /// The value that it was given.
        value: String,
        /// The rule that the value breaks.
        rule: String,
    },
    /// No candidate had finite coordinates, objectives and constraints.
    #[error("no finite objective value was found in {evaluations} evaluations")]
    NoFiniteValue {
        /// How many candidates were tried.
        evaluations: u64,
    },
    /// A checkpoint cannot be resumed. The file is left as it is.
    #[error("checkpoint {} is refused: {reason}", path.display())]
    CheckpointRefused {
        /// The file.
        path: PathBuf,
        /// What is wrong with it.
        reason: String,
    },
    /// A checkpoint could not be read or written.
    #[error("cannot {action} checkpoint {}: {source}", path.display())]
    CheckpointIo {
        /// `read` or `write`.
        action: &'static str,
        /// The file.
        path: PathBuf,
        /// The cause.
        source: std::io::Error,
    },
    /// The ranks of a cluster cannot search together.
    #[error("the cluster cannot go on: {reason}")]
    Cluster {
        /// What happened, and on which rank.
        reason: String,
    },
}

impl Error {
    /// An [`Error::Setting`], for use in [`Optimizer::check`](crate::Optimizer::check).
    pub fn setting(name: impl Into<String>, value: impl Display, rule: impl Into<String>) -> Self {
        Self::Setting {
            name: name.into(),
            value: value.to_string(),
            rule: rule.into(),
        }
    }
}

/// The largest population that a built-in optimiser accepts.
pub(crate) const MAX_POPULATION: usize = 100_000;

/// Checks a setting against its range. A setting left at `None` passes; NaN does not.
pub(crate) fn within<T: PartialOrd + Debug>(
    name: &str,
    value: impl Into<Option<T>>,
    range: RangeInclusive<T>,
) -> Result<(), Error> {
    match value.into() {
        Some(value) if !range.contains(&value) => Err(Error::setting(
            name,
            format_args!("{value:?}"),
            format!("it must be from {:?} to {:?}", range.start(), range.end()),
        )),
        _ => Ok(()),
    }
}

/// Checks that a count, if given, is not zero.
pub(crate) fn at_least_one(name: &str, value: impl Into<Option<u64>>) -> Result<(), Error> {
    match value.into() {
        Some(0) => Err(Error::setting(name, 0, "it must be at least 1")),
        _ => Ok(()),
    }
}
