//! Intervals of time.

use std::fmt;

use hifitime::Epoch;

use crate::tdb::{format_seconds, seconds_past_j2000};

/// A closed interval of time, in TDB seconds past J2000.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Span {
    /// First instant.
    pub start: f64,
    /// Last instant.
    pub end: f64,
}

impl Span {
    /// Every finite time.
    pub const ALWAYS: Self = Self {
        start: f64::MIN,
        end: f64::MAX,
    };

    /// From one epoch to another.
    pub fn between(start: Epoch, end: Epoch) -> Self {
        Self {
            start: seconds_past_j2000(start),
            end: seconds_past_j2000(end),
        }
    }

    /// Whether `time` lies in the span.
    #[inline]
    pub fn contains(&self, time: f64) -> bool {
        self.start <= time && time <= self.end
    }
}

impl fmt::Display for Span {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (start, end) = (format_seconds(self.start), format_seconds(self.end));
        write!(f, "{start} to {end}")
    }
}

/// The times that are in both.
pub fn overlap(first: Span, second: Span) -> Span {
    Span {
        start: first.start.max(second.start),
        end: first.end.min(second.end),
    }
}

/// The span of one instant.
pub fn instant(time: f64) -> Span {
    Span {
        start: time,
        end: time,
    }
}
