//! Dates as people write them.

use hifitime::{Epoch, TimeScale};

use super::{FURTHEST, JD_AT_J2000, MJD_AT_J2000, MJD2000_AT_J2000, exact_duration};
use crate::constants::DAY;
use crate::{Error, Result};

const FORMS: &str = "write it as 1997-10-15, 1997-10-15T08:43:00 UTC, 15 Oct 1997, \
                     1997-288T08:43:00, MJD 50736, MJD2000 -808 or JD 2450736.5";
const AMBIGUOUS: &str = "the order of day and month is ambiguous; write it as year-month-day, \
                         or name the month";
const MONTHS: [&str; 12] = [
    "JANUARY",
    "FEBRUARY",
    "MARCH",
    "APRIL",
    "MAY",
    "JUNE",
    "JULY",
    "AUGUST",
    "SEPTEMBER",
    "OCTOBER",
    "NOVEMBER",
    "DECEMBER",
];

type Parsed<T> = std::result::Result<T, &'static str>;

/// Reads a date, in any letter case.
///
/// | form | example |
/// |---|---|
/// | year first, with an optional time and offset | `1997-10-15`, `1997-10-15T08:43:00.5+02:00` |
/// | day of the year | `1997-288T08:43:00` |
/// | month by name | `15 Oct 1997`, `October 15, 1997 08:43` |
/// | day count | `JD 2450736.5`, `MJD 50736`, `MJD2000 -808` |
///
/// Each is UTC unless it ends in `TAI`, `TT` or `TDB`. The calendar is Gregorian throughout, with
/// a year 0. `03/04/1997` is refused as ambiguous.
pub fn parse_date(text: &str) -> Result<Epoch> {
    let upper = text.trim().to_uppercase();
    let (date, scale) = split_scale(&upper);
    day_count(date, scale)
        .unwrap_or_else(|| calendar(date, scale))
        .map_err(|reason| Error::Date {
            text: text.to_owned(),
            reason: reason.to_owned(),
        })
}

fn split_scale(text: &str) -> (&str, TimeScale) {
    let suffixes = [
        ("UTC", TimeScale::UTC),
        ("Z", TimeScale::UTC),
        ("TAI", TimeScale::TAI),
        ("TT", TimeScale::TT),
        ("TDB", TimeScale::TDB),
    ];
    let split = |(suffix, scale)| Some((text.strip_suffix::<&str>(suffix)?.trim_end(), scale));
    (suffixes.into_iter().find_map(split)).unwrap_or((text, TimeScale::UTC))
}

fn day_count(text: &str, scale: TimeScale) -> Option<Parsed<Epoch>> {
    let counts = [
        ("MJD2000 ", MJD2000_AT_J2000),
        ("MJD", MJD_AT_J2000),
        ("JD", JD_AT_J2000),
    ];
    let split = |(prefix, at_j2000)| Some((text.strip_prefix::<&str>(prefix)?, at_j2000));
    let (number, at_j2000) = counts.into_iter().find_map(split)?;
    let Ok(days) = number.trim().parse::<f64>() else {
        return Some(Err(FORMS));
    };
    let seconds = (days - at_j2000) * DAY;
    Some(if seconds.abs() <= FURTHEST {
        Ok(Epoch::from_gregorian_at_noon(2000, 1, 1, scale) + exact_duration(seconds))
    } else {
        Err("it is not within 100,000 years of J2000")
    })
}

fn calendar(text: &str, scale: TimeScale) -> Parsed<Epoch> {
    let (date, seconds) = match text.find(':') {
        Some(colon) => {
            let separator = text[..colon].rfind(['T', ' ']).ok_or(FORMS)?;
            (&text[..separator], time_of_day(&text[separator + 1..])?)
        }
        None => (text, 0.0),
    };
    Ok(midnight(date.trim(), scale)? + exact_duration(seconds))
}

fn midnight(date: &str, scale: TimeScale) -> Parsed<Epoch> {
    let (sign, date) = date.strip_prefix('-').map_or((1, date), |rest| (-1, rest));
    let fields: Vec<&str> = date
        .split(['-', '/', '.', ' ', ','])
        .filter(|field| !field.is_empty())
        .collect();
    let start_of = |year: &str, month: u8, day: &str| {
        let year: i32 =
            number(year).and_then(|y| if year.len() == 4 { Ok(y) } else { Err(FORMS) })?;
        Epoch::maybe_from_gregorian(sign * year, month, number(day)?, 0, 0, 0, 0, scale)
            .map_err(|_| "the calendar has no such day")
    };
    match fields[..] {
        [year, day] if day.len() == 3 => {
            let first = start_of(year, 1, "1")?;
            let epoch = first + exact_duration((f64::from(number::<u16>(day)?) - 1.0) * DAY);
            if (first..=start_of(year, 12, "31")?).contains(&epoch) {
                Ok(epoch)
            } else {
                Err("the year has no such day")
            }
        }
        [year, month, day] if year.len() == 4 && year.starts_with(|c: char| c.is_ascii_digit()) => {
            start_of(
                year,
                named_month(month).map_or_else(|| number(month), Ok)?,
                day,
            )
        }
        [first, second, year] => match (named_month(first), named_month(second)) {
            (Some(month), None) => start_of(year, month, second),
            (None, Some(month)) => start_of(year, month, first),
            _ => number::<u8>(first)
                .and(number::<u8>(second))
                .and(Err(AMBIGUOUS)),
        },
        _ => Err(FORMS),
    }
}

fn named_month(field: &str) -> Option<u8> {
    let matches = |(_, name): &(u8, &str)| field.len() >= 3 && name.starts_with(field);
    (1..).zip(MONTHS).find(matches).map(|(month, _)| month)
}

/// Seconds past midnight, less the offset from UTC if there is one.
fn time_of_day(text: &str) -> Parsed<f64> {
    let Some(sign) = text.find(['+', '-']) else {
        return clock(text);
    };
    let offset = clock(&text[sign + 1..])?;
    let east = text[sign..].starts_with('+');
    Ok(clock(text[..sign].trim_end())? - if east { offset } else { -offset })
}

fn clock(text: &str) -> Parsed<f64> {
    let (hour, rest) = text.split_once(':').ok_or(FORMS)?;
    let (minute, second) = rest.split_once(':').unwrap_or((rest, "0"));
    let (hour, minute, second): (u8, u8, f64) = (number(hour)?, number(minute)?, number(second)?);
    if hour > 23 || minute > 59 || !(0.0..60.0).contains(&second) {
        return Err("the time must be from 00:00:00 to 23:59:59; give a leap second in TAI");
    }
    Ok(f64::from(hour) * 3600.0 + f64::from(minute) * 60.0 + second)
}

fn number<T: std::str::FromStr>(field: &str) -> Parsed<T> {
    field.parse().map_err(|_| FORMS)
}
