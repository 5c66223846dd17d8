//! The rows between `$$SOE` and `$$EOE`.

use hifitime::TimeScale;
use nalgebra::Vector3;

use super::output::{Line, labelled};
use super::settings::Settings;
use crate::constants::SPEED_OF_LIGHT;
use crate::ephemeris::body_file::orbit::{Orbit, seconds_at_jd};
use crate::ephemeris::sampled::Sample;
use crate::frame::equatorial_to_ecliptic;
use crate::internal::text::{Numbers, fields};
use crate::time::{from_clock, seconds_past_j2000};
use crate::{Error, Result, State, check};

/// 1972-01-01, before which UT is not a whole number of seconds from TAI.
const FIRST_UTC_JD: f64 = 2_441_317.5;
/// Seconds by which nine decimals, and then `f64`, may round a Julian date.
const JD_ROUNDING: f64 = 7e-5;
/// km: a light-year, or about the reach of the Sun's pull.
const FURTHEST: f64 = 1e13;

/// The rows, in the ecliptic axes of J2000, km and km/s.
pub(super) fn read(settings: &Settings<'_>, lines: &[Line<'_>]) -> Result<Vec<Sample>> {
    let is_csv = settings.delimiter.is_some();
    let mut numbers = Numbers::default();
    let mut rows: Vec<Sample> = Vec::new();
    let mut height = None;
    for record in lines.chunk_by(|_, next| !is_csv && date_of(next.1).is_none()) {
        let line = record[0].0;
        if *height.get_or_insert(record.len()) != record.len() {
            let reason = "this row and the first have different numbers of lines";
            return Err(Error::at_line(line, reason));
        }
        let (date, cells) = match settings.delimiter {
            Some(delimiter) => csv_cells(settings, record[0], delimiter)?,
            None => (
                date_of(record[0].1).unwrap_or(""),
                plain_cells(settings, record)?,
            ),
        };
        let mut read = |title: &str, (line, text): Line<'_>| {
            (numbers.read(text)).map_err(|cause| Error::at_line(line, format!("{title} {cause}")))
        };
        let jd = read("the Julian date", (line, date))?;
        let mut values = [0.0; 6];
        for ((value, cell), (title, _)) in values.iter_mut().zip(cells).zip(settings.wanted) {
            *value = read(title, cell)?;
        }
        let at_line = |cause| Error::at_line(line, cause);
        let time = time(jd, settings.scale).map_err(at_line)?;
        if rows.last().is_some_and(|before| before.0 >= time) {
            return Err(Error::at_line(
                line,
                "the time is not after that of the row before",
            ));
        }
        rows.push((time, state(settings, values).map_err(at_line)?));
    }
    Ok(rows)
}

/// The Julian date of a line such as `2451544.500000000 = A.D. 2000-Jan-01 00:00:00.0000 TDB`.
fn date_of(line: &str) -> Option<&str> {
    let (date, _) = line.split_once('=')?;
    date.starts_with(|c: char| c.is_ascii_digit())
        .then(|| date.trim())
}

fn csv_cells<'a>(
    settings: &Settings<'_>,
    (line, text): Line<'a>,
    delimiter: char,
) -> Result<(&'a str, [Line<'a>; 6])> {
    let cells: Vec<_> = fields(text, delimiter).collect();
    let (found, named) = (cells.len(), settings.titles.len());
    if found != named {
        let reason = format!("{found} fields, but the header has {named}");
        return Err(Error::at_line(line, reason));
    }
    Ok((
        cells[0],
        settings.wanted.map(|(_, place)| (line, cells[place])),
    ))
}

/// The numbers below a date: by their labels, or else in order, three to a line.
fn plain_cells<'a>(settings: &Settings<'_>, record: &[Line<'a>]) -> Result<[Line<'a>; 6]> {
    let (missing, below) = ((record[0].0, ""), &record[1..]);
    if below.first().is_some_and(|line| line.1.contains('=')) {
        let find = |title| (below.iter()).find_map(|line| Some((line.0, labelled(line.1, title)?)));
        return Ok((settings.wanted).map(|(title, _)| find(title).unwrap_or(missing)));
    }
    let mut cells = [missing; 6];
    for (cell, (_, place)) in cells.iter_mut().zip(settings.wanted) {
        let (line, text) = below.get(place / 3).copied().unwrap_or(missing);
        let words: Vec<_> = text.split_whitespace().collect();
        if words.len() != 3 {
            let reason = format!("{} numbers, but each line below a date has 3", words.len());
            return Err(Error::at_line(line, reason));
        }
        *cell = (line, words[place % 3]);
    }
    Ok(cells)
}

/// TDB seconds past J2000.
fn time(jd: f64, scale: TimeScale) -> Result<f64> {
    let rule = "in 1972 or later, unless the table is in TDB";
    let is_known = scale != TimeScale::UTC || jd >= FIRST_UTC_JD;
    check::that(is_known, "the Julian date in UT", jd, rule)?;
    let printed = seconds_at_jd("the time", jd)?;
    // Most steps are whole seconds, and the rounding would otherwise show in the velocities.
    let is_whole = (printed - printed.round()).abs() < JD_ROUNDING;
    let seconds = if is_whole { printed.round() } else { printed };
    from_clock(seconds, scale).map(seconds_past_j2000)
}

fn state(settings: &Settings<'_>, values: [f64; 6]) -> Result<State> {
    let mut state = match settings.mu {
        Some(mu) => {
            let [
                eccentricity,
                periapsis,
                inclination,
                node,
                argument_of_periapsis,
                anomaly,
            ] = values;
            let orbit = Orbit {
                periapsis: periapsis * settings.length,
                eccentricity,
                inclination,
                node,
                argument_of_periapsis,
            };
            orbit.state(mu, anomaly)?
        }
        None => State::new(
            Vector3::from_row_slice(&values[..3]) * settings.length,
            Vector3::from_row_slice(&values[3..]) * (settings.length / settings.time),
        ),
    };
    let (distance, speed) = (state.r.norm(), state.v.norm());
    check::that(
        distance < FURTHEST,
        "the distance in km",
        distance,
        "under a light-year",
    )?;
    check::that(
        speed < SPEED_OF_LIGHT,
        "the speed in km/s",
        speed,
        "under that of light",
    )?;
    if !settings.is_ecliptic {
        state.r = equatorial_to_ecliptic(&state.r);
        state.v = equatorial_to_ecliptic(&state.v);
    }
    Ok(state)
}
