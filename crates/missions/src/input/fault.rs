//! A rule that a plan breaks, named by its key, so that one check serves Rust and scenario files.

use std::fmt::Display;
use std::ops::RangeInclusive;

use periapse_astro_core::check;

use crate::Error;
use crate::error::Part;

/// It becomes an [`Error::Plan`] that begins with the key, or by
/// [`Document::blame`](super::Document::blame) an error at the key's line.
#[derive(Debug)]
pub(crate) struct Fault {
    /// As in a scenario file: `stages[1].propellant_kg`, with tables counted from zero.
    pub(super) key: String,
    pub(super) message: String,
}

impl Fault {
    /// Blames `key` for a failure.
    pub fn at<T>(key: &str, result: Result<T, impl Display>) -> Result<T, Self> {
        result.map_err(|cause| Self {
            key: key.to_owned(),
            message: cause.to_string(),
        })
    }

    /// Blames `key` with `rule`, unless that `holds`.
    pub fn unless(holds: bool, key: &str, rule: impl Display) -> Result<(), Self> {
        Self::at(key, if holds { Ok(()) } else { Err(rule) })
    }

    /// The value of the key `name` of `table`, which must be positive and finite if it is given.
    pub fn positive(
        table: &str,
        name: &'static str,
        value: Option<f64>,
    ) -> Result<Option<f64>, Self> {
        let checked = value.map(|value| check::positive(name, value));
        Self::at(&format!("{table}.{name}"), checked.transpose())
    }

    /// The ends of the range under the key `name` of `table`, which must be finite and in order.
    pub fn ends(
        table: &str,
        name: &'static str,
        range: &RangeInclusive<f64>,
    ) -> Result<(f64, f64), Self> {
        Self::at(&format!("{table}.{name}"), ends(name, range))
    }
}

pub(super) fn ends(name: &'static str, range: &RangeInclusive<f64>) -> Result<(f64, f64), String> {
    let finite = |end: &f64| check::finite(name, *end).map_err(|cause| cause.to_string());
    let (low, high) = (finite(range.start())?, finite(range.end())?);
    if low > high {
        return Err(format!(
            "the lowest {name}, {low}, is above the highest, {high}"
        ));
    }
    Ok((low, high))
}

impl From<Fault> for Error {
    fn from(Fault { key, message }: Fault) -> Self {
        Self::Plan {
            part: Part::Other,
            message: format!("{key}: {message}"),
        }
    }
}
