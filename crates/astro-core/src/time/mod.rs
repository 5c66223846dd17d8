//! Time scales, day counts and calendar dates.
//!
//! [`Epoch`] carries its time scale. Inner loops use a plain `f64`: TDB seconds past J2000
//! (2000-01-01 12:00 TDB). The day counts here are all in TDB. No function takes a day count as
//! a time: convert it first, as by [`from_mjd2000`].

mod leap;
mod parse;

use crate::constants::DAY;
use crate::tdb::{FURTHEST, exact_duration, format_clock, nearest_second};
use crate::{Error, Result, check};

pub use crate::span::Span;
pub use crate::tdb::seconds_past_j2000;
#[doc(no_inline)]
pub use hifitime::{Duration, Epoch, TimeScale};
pub use parse::parse_date;

/// The value of each day count at J2000.
pub(crate) const JD_AT_J2000: f64 = 2_451_545.0;
const MJD_AT_J2000: f64 = 51_544.5;
const MJD2000_AT_J2000: f64 = 0.5;

/// The epoch at so many TDB seconds past J2000.
///
/// # Errors
/// If the time is not within 100,000 years of J2000.
pub fn from_seconds_past_j2000(seconds: f64) -> Result<Epoch> {
    let rule = "within 100,000 years of J2000";
    check::that(seconds.abs() <= FURTHEST, "the time", seconds, rule)?;
    Ok(Epoch::from_tdb_duration(exact_duration(seconds)))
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
///
/// # Errors
/// As [`from_seconds_past_j2000`].
pub fn from_jd(days: f64) -> Result<Epoch> {
    from_seconds_past_j2000((days - JD_AT_J2000) * DAY)
}

/// The epoch at a modified Julian date.
///
/// # Errors
/// As [`from_seconds_past_j2000`].
pub fn from_mjd(days: f64) -> Result<Epoch> {
    from_seconds_past_j2000((days - MJD_AT_J2000) * DAY)
}

/// The epoch at so many days since 2000-01-01 00:00.
///
/// # Errors
/// As [`from_seconds_past_j2000`].
pub fn from_mjd2000(days: f64) -> Result<Epoch> {
    from_seconds_past_j2000((days - MJD2000_AT_J2000) * DAY)
}

/// The UTC date and time to the nearest second, as `1997-10-15T08:43:00`. A leap second is
/// `23:59:60`.
pub fn format_utc(epoch: Epoch) -> String {
    let (clock, is_leap) = leap::utc_clock(nearest_second(epoch, TimeScale::TAI).duration);
    format_clock(clock, is_leap)
}

impl Span {
    /// Refuses a `time` outside the span.
    ///
    /// # Errors
    /// [`Error::OutsideSpan`], which gives the span.
    #[inline]
    pub fn check(&self, time: f64) -> Result<()> {
        if self.contains(time) {
            Ok(())
        } else {
            Err(Error::OutsideSpan { time, span: *self })
        }
    }
}
