//! Leap seconds, which hifitime can neither hold in UTC nor print.

use hifitime::{Duration, Epoch, TimeScale};

/// TAI − UTC when a UTC clock reads `clock` past 1900. It is zero before 1972.
fn offset_at(clock: Duration) -> Duration {
    // hifitime's table is indexed by that reading, though it is searched with TAI.
    let seconds = Epoch::from_tai_duration(clock).leap_seconds_iers();
    Duration::from_seconds(seconds.into())
}

/// Whether the minute that begins at `start` ends in a leap second.
pub(super) fn ends_minute(start: Epoch) -> bool {
    let next = start.duration + Duration::from_seconds(60.0);
    start.time_scale == TimeScale::UTC && offset_at(next) > offset_at(start.duration)
}

/// What a UTC clock reads at `tai`, and whether that is a leap second, for which the reading is
/// one in the minute that it ends.
pub(super) fn utc_clock(tai: Duration) -> (Epoch, bool) {
    let earliest = tai - offset_at(tai);
    let clock = tai - offset_at(earliest);
    let is_leap = offset_at(clock) != offset_at(earliest);
    let reading = if is_leap { earliest } else { clock };
    (Epoch::from_utc_duration(reading), is_leap)
}
