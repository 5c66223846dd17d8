//! Writing a message.

use std::fmt::Write;

use hifitime::{Duration, Epoch, TimeScale};

use super::{Interpolation, Oem};
use crate::frame::ecliptic_to_equatorial;
use crate::time::{format_utc, from_seconds_past_j2000};

impl Oem {
    /// The message in version 2.0, in `EME2000` and `TDB`, with the creation date `created`.
    pub fn to_text(&self, created: Epoch) -> String {
        let (object, centre) = (printable(&self.object), printable(&self.centre));
        let id = printable(self.id().unwrap_or_default());
        let mut text = format!(
            "CCSDS_OEM_VERS = 2.0\nCREATION_DATE = {}\nORIGINATOR = PERIAPSE\n",
            format_utc(created)
        );
        for segment in &self.segments {
            let samples = &segment.samples;
            let (method, degree) = match segment.interpolation {
                _ if segment.propagated.is_some() => ("PROPAGATE", 7),
                Interpolation::Hermite(count) => ("HERMITE", 2 * count - 1),
                Interpolation::Lagrange(count) => ("LAGRANGE", count - 1),
            };
            let _ = write!(
                text,
                "\nMETA_START\nOBJECT_NAME = {object}\nOBJECT_ID = {id}\n\
                 CENTER_NAME = {centre}\nREF_FRAME = EME2000\nTIME_SYSTEM = TDB\n\
                 START_TIME = {}\nUSEABLE_START_TIME = {}\n\
                 USEABLE_STOP_TIME = {}\nSTOP_TIME = {}\n\
                 INTERPOLATION = {method}\nINTERPOLATION_DEGREE = {degree}\nMETA_STOP\n\n",
                date(samples[0].0),
                date(segment.useable.start),
                date(segment.useable.end),
                date(samples[samples.len() - 1].0),
            );
            for (time, state) in samples {
                text += &date(*time);
                let [r, v] = [&state.r, &state.v].map(ecliptic_to_equatorial);
                for value in r.iter().chain(&v) {
                    let _ = write!(text, " {value:.15e}");
                }
                text.push('\n');
            }
        }
        text
    }
}

/// To the nearest microsecond. The time was checked when it was added.
fn date(time: f64) -> String {
    let epoch = from_seconds_past_j2000(time).unwrap_or_default();
    let rounded = epoch + Duration::from_nanoseconds(500.0);
    let (year, month, day, hour, minute, second, nanos) = rounded.to_gregorian(TimeScale::TDB);
    let micros = nanos / 1000;
    format!("{year:04}-{month:02}-{day:02}T{hour:02}:{minute:02}:{second:02}.{micros:06}")
}

/// The standard allows only printable ASCII, in short lines, and other readers split at each `=`.
fn printable(name: &str) -> String {
    let allowed = |c: char| c == ' ' || c.is_ascii_graphic() && c != '=';
    let name: String = (name.trim().chars().take(200))
        .map(|c| if allowed(c) { c } else { '_' })
        .collect();
    if name.is_empty() {
        "UNKNOWN".to_owned()
    } else {
        name
    }
}
