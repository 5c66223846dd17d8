//! Time scales, day counts and calendar dates.
//!
//! [`Epoch`] carries its time scale. Inner loops use a plain `f64`: TDB seconds past J2000
//! (2000-01-01 12:00 TDB). The day counts here are all in TDB. No function takes a day count as
//! a time: convert it first, as by [`from_mjd2000`].

mod leap;
mod parse;

use std::fmt;

use crate::constants::{DAY, JULIAN_CENTURY};
use crate::{Result, check};

#[doc(no_inline)]
pub use hifitime::{Duration, Epoch, TimeScale};
pub use parse::parse_date;

/// The value of each day count at J2000.
pub(crate) const JD_AT_J2000: f64 = 2_451_545.0;
const MJD_AT_J2000: f64 = 51_544.5;
const MJD2000_AT_J2000: f64 = 0.5;

/// Well inside what an [`Epoch`] can hold, which saturates silently.
const FURTHEST: f64 = 1000.0 * JULIAN_CENTURY;

/// TDB seconds past J2000.
pub fn seconds_past_j2000(epoch: Epoch) -> f64 {
    epoch.to_tdb_seconds()
}

/// The epoch at so many TDB seconds past J2000.
pub fn from_seconds_past_j2000(seconds: f64) -> Result<Epoch> {
    let rule = "within 100,000 years of J2000";
    check::that(seconds.abs() <= FURTHEST, "the time", seconds, rule)?;
    Ok(Epoch::from_tdb_duration(exact_duration(seconds)))
}

/// Whole seconds go in apart: as `f64` nanoseconds they would be rounded.
fn exact_duration(seconds: f64) -> Duration {
    let whole = seconds.floor();
    let nanoseconds = ((seconds - whole) * 1e9).round();
    Duration::from_total_nanoseconds(whole as i128 * 1_000_000_000 + nanoseconds as i128)
}

/// The epoch when the clock of `scale` reads so many seconds past 2000-01-01 12:00.
pub(crate) fn from_clock(seconds: f64, scale: TimeScale) -> Result<Epoch> {
    let elapsed = from_seconds_past_j2000(seconds)?.duration;
    Ok(Epoch::from_gregorian_at_noon(2000, 1, 1, scale) + elapsed)
}

/// Julian date.
pub fn jd(epoch: Epoch) -> f64 {
    seconds_past_j2000(epoch) / DAY + JD_AT_J2000
}

/// Modified Julian date: days since 1858-11-17 00:00.
pub fn mjd(epoch: Epoch) -> f64 {
    seconds_past_j2000(epoch) / DAY + MJD_AT_J2000
}

/// Days since 2000-01-01 00:00.
pub fn mjd2000(epoch: Epoch) -> f64 {
    seconds_past_j2000(epoch) / DAY + MJD2000_AT_J2000
}

/// The epoch at a Julian date.
pub fn from_jd(days: f64) -> Result<Epoch> {
    from_seconds_past_j2000((days - JD_AT_J2000) * DAY)
}

/// The epoch at a modified Julian date.
pub fn from_mjd(days: f64) -> Result<Epoch> {
    from_seconds_past_j2000((days - MJD_AT_J2000) * DAY)
}

/// The epoch at so many days since 2000-01-01 00:00.
pub fn from_mjd2000(days: f64) -> Result<Epoch> {
    from_seconds_past_j2000((days - MJD2000_AT_J2000) * DAY)
}

/// The UTC date and time to the nearest second, as `1997-10-15T08:43:00`. A leap second is
/// `23:59:60`.
pub fn format_utc(epoch: Epoch) -> String {
    let (clock, is_leap) = leap::utc_clock(nearest_second(epoch, TimeScale::TAI).duration);
    format_clock(clock, is_leap)
}

fn nearest_second(epoch: Epoch, scale: TimeScale) -> Epoch {
    let later = epoch.to_time_scale(scale) + Duration::from_milliseconds(500.0);
    let (.., nanoseconds) = later.to_gregorian(scale);
    later - Duration::from_total_nanoseconds(nanoseconds.into())
}

fn format_clock(clock: Epoch, is_leap: bool) -> String {
    let (year, month, day, hour, minute, second, _) = clock.to_gregorian(clock.time_scale);
    let second = if is_leap { 60 } else { second };
    let (sign, year) = (if year < 0 { "-" } else { "" }, year.abs());
    format!("{sign}{year:04}-{month:02}-{day:02}T{hour:02}:{minute:02}:{second:02}")
}

/// TDB seconds past J2000 as a date, for messages.
pub(crate) fn format_seconds(seconds: f64) -> String {
    match from_seconds_past_j2000(seconds) {
        Ok(epoch) => format_clock(nearest_second(epoch, TimeScale::TDB), false) + " TDB",
        Err(_) => format!("{seconds:e} s past J2000"),
    }
}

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

    /// An error that gives the span, unless `time` lies in it.
    #[inline]
    pub fn check(&self, time: f64) -> Result<()> {
        if self.contains(time) {
            Ok(())
        } else {
            Err(crate::Error::OutsideSpan { time, span: *self })
        }
    }
}

impl fmt::Display for Span {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (start, end) = (format_seconds(self.start), format_seconds(self.end));
        write!(f, "{start} to {end}")
    }
}
