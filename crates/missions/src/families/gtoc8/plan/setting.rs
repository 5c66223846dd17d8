//! A setting with its range, and the fault of one that is outside it.

use std::ops::RangeInclusive;

use crate::Error;
use crate::error::Part;

/// Its name, which is also its key in a scenario file, its value and what that may be.
pub(super) type Setting = (&'static str, f64, RangeInclusive<f64>);

/// Why a plan cannot be searched.
pub(crate) struct Fault {
    /// The setting to blame, and how many of that name come before it.
    pub setting: Option<(&'static str, usize)>,
    pub message: String,
}

impl Fault {
    pub fn of(name: &'static str, message: impl Into<String>) -> Self {
        Self {
            setting: Some((name, 0)),
            message: message.into(),
        }
    }
}

impl From<Error> for Fault {
    fn from(cause: Error) -> Self {
        Self {
            setting: None,
            message: cause.to_string(),
        }
    }
}

impl From<Fault> for Error {
    fn from(Fault { message, .. }: Fault) -> Self {
        let part = Part::Limits;
        Self::Plan { part, message }
    }
}

pub(super) fn check(settings: &[Setting]) -> Result<(), Fault> {
    for (index, (name, value, range)) in settings.iter().enumerate() {
        if !range.contains(value) {
            let earlier = settings[..index].iter().filter(|it| it.0 == *name);
            let (lowest, highest) = (range.start(), range.end());
            return Err(Fault {
                setting: Some((name, earlier.count())),
                message: format!("`{name}` is {value}, but must be from {lowest} to {highest}"),
            });
        }
    }
    Ok(())
}
