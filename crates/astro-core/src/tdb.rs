//! TDB seconds past J2000, from and to an [`Epoch`] and as text. Nothing here can fail, since the
//! crate's error prints its times with it.

use hifitime::{Duration, Epoch, TimeScale};

use crate::constants::JULIAN_CENTURY;

/// Well inside what an [`Epoch`] can hold, which saturates silently.
pub(crate) const FURTHEST: f64 = 1000.0 * JULIAN_CENTURY;

/// TDB seconds past J2000.
pub fn seconds_past_j2000(epoch: Epoch) -> f64 {
    epoch.to_tdb_seconds()
}

/// Whole seconds go in apart: as `f64` nanoseconds they would be rounded.
pub(crate) fn exact_duration(seconds: f64) -> Duration {
    let whole = seconds.floor();
    let nanoseconds = ((seconds - whole) * 1e9).round();
    Duration::from_total_nanoseconds(whole as i128 * 1_000_000_000 + nanoseconds as i128)
}

pub(crate) fn nearest_second(epoch: Epoch, scale: TimeScale) -> Epoch {
    let later = epoch.to_time_scale(scale) + Duration::from_milliseconds(500.0);
    let (.., nanoseconds) = later.to_gregorian(scale);
    later - Duration::from_total_nanoseconds(nanoseconds.into())
}

pub(crate) fn format_clock(clock: Epoch, is_leap: bool) -> String {
    let (year, month, day, hour, minute, second, _) = clock.to_gregorian(clock.time_scale);
    let second = if is_leap { 60 } else { second };
    let (sign, year) = (if year < 0 { "-" } else { "" }, year.abs());
    format!("{sign}{year:04}-{month:02}-{day:02}T{hour:02}:{minute:02}:{second:02}")
}

/// TDB seconds past J2000 as a date, for messages.
pub(crate) fn format_seconds(seconds: f64) -> String {
    if seconds.abs() <= FURTHEST {
        let epoch = Epoch::from_tdb_duration(exact_duration(seconds));
        format_clock(nearest_second(epoch, TimeScale::TDB), false) + " TDB"
    } else {
        format!("{seconds:e} s past J2000")
    }
}
