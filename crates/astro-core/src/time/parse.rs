//! Dates as people write them.

use std::ops::Range;

use hifitime::{Epoch, TimeScale};

use super::{JD_AT_J2000, MJD_AT_J2000, MJD2000_AT_J2000, from_clock, leap};
use crate::constants::DAY;
use crate::tdb::exact_duration;
use crate::{Error, Result};

const FORMS: &str = "write it as 1997-10-15, 1997-10-15T08:43:00 UTC, 15 Oct 1997, \
                     1997-288T08:43:00, MJD 50736, MJD2000 -808 or JD 2450736.5";
const AMBIGUOUS: &str = "the order of day and month is ambiguous; write it as year-month-day, \
                         or name the month";
const BARE_NUMBER: &str = "a number alone is ambiguous, unless it is yyyymmdd or a Julian date \
                           from 2300000 to 2600000; put JD, MJD or MJD2000 before it";
const JULIAN_CALENDAR: &str = "Horizons uses the Julian calendar before 1582-Oct-15; give the \
                               Julian date, as JD 2299159.5";
const NO_LEAP_SECOND: &str = "the minute has no second 60, which only a leap second of UTC has";
/// The years 1585 to 2406. No other count of days, and no likely yyyyddd, lies here.
const BARE_JD: Range<f64> = 2.3e6..2.6e6;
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
/// | month by name | `15 Oct 1997`, `October 15, 1997 08:43`, `A.D. 2011-Dec-12 00:00:00.0000` |
/// | fraction of a day | `2022 07 30.4017`, `2011-Dec-12.00` |
/// | day count | `JD 2450736.5`, `MJD 50736`, `MJD2000 -808` |
/// | a number alone: yyyymmdd, or a Julian date from 2300000 to 2600000 | `20211117`, `2455907.5` |
/// | the Minor Planet Center's packed epoch | `K25BL` |
///
/// Each may end in `UTC`, `UT`, `TAI`, `TT`, `TDB`, `GPS` or `GPST`, in brackets or not. Otherwise
/// it is UTC, but a packed epoch is TT. An offset is `+02:00`, `+0200` or `+02`. `23:59:60` is read
/// where UTC has a leap second; before 1972, UTC is taken as TAI. The calendar is Gregorian
/// throughout, with a year 0. `03/04/1997` and `50736` are refused as ambiguous.
///
/// # Errors
/// An [`Error::Date`] with the reason, if the text has none of these forms, is ambiguous, or names
/// a day or time that does not exist.
pub fn parse_date(text: &str) -> Result<Epoch> {
    let upper = text.trim().to_uppercase();
    let (date, given) = split_scale(&upper);
    let scale = given.unwrap_or(TimeScale::UTC);
    day_count(date, scale)
        .or_else(|| bare_number(date, scale))
        .or_else(|| packed(date, given.unwrap_or(TimeScale::TT)))
        .or_else(|| with_era(date, scale))
        .unwrap_or_else(|| calendar(date, scale))
        .map_err(|reason| Error::Date {
            text: text.to_owned(),
            reason: reason.to_owned(),
        })
}

fn split_scale(text: &str) -> (&str, Option<TimeScale>) {
    let suffixes = [
        ("UTC", TimeScale::UTC),
        ("UT", TimeScale::UTC),
        ("Z", TimeScale::UTC),
        ("TAI", TimeScale::TAI),
        ("TT", TimeScale::TT),
        ("TDB", TimeScale::TDB),
        ("GPS", TimeScale::GPST),
        ("GPST", TimeScale::GPST),
    ];
    let split = |(suffix, scale): (&str, _)| {
        let date = match text.strip_suffix(')') {
            Some(open) => open.trim_end().strip_suffix(suffix)?.strip_suffix('('),
            None => text.strip_suffix(suffix),
        };
        Some((date?.trim_end(), Some(scale)))
    };
    suffixes.into_iter().find_map(split).unwrap_or((text, None))
}

fn day_count(text: &str, scale: TimeScale) -> Option<Parsed<Epoch>> {
    let counts = [
        ("MJD2000 ", MJD2000_AT_J2000),
        ("MJD", MJD_AT_J2000),
        ("JD", JD_AT_J2000),
    ];
    let split = |(prefix, at_j2000)| Some((text.strip_prefix::<&str>(prefix)?, at_j2000));
    let (days, at_j2000) = counts.into_iter().find_map(split)?;
    Some(number(days.trim()).and_then(|days: f64| days_past_j2000(days - at_j2000, scale)))
}

fn days_past_j2000(days: f64, scale: TimeScale) -> Parsed<Epoch> {
    from_clock(days * DAY, scale).map_err(|_| "it is not within 100,000 years of J2000")
}

fn bare_number(text: &str, scale: TimeScale) -> Option<Parsed<Epoch>> {
    let value = number(text).ok().filter(|value: &f64| value.is_finite())?;
    let whole = text.split('.').next()?;
    Some(if BARE_JD.contains(&value) {
        days_past_j2000(value - JD_AT_J2000, scale)
    } else if whole.len() == 8 && is_digits(whole) {
        let (year, month, day) = (&text[..4], &text[4..6], &text[6..]);
        calendar(&format!("{year}-{month}-{day}"), scale)
    } else {
        Err(BARE_NUMBER)
    })
}

/// Century, two digits of the year, month and day, where A is 10.
fn packed(text: &str, scale: TimeScale) -> Option<Parsed<Epoch>> {
    let digits: Option<Vec<_>> = text.chars().map(|c| c.to_digit(36)).collect();
    let [century @ 18..=21, decade @ 0..10, year @ 0..10, month, day] = digits?[..] else {
        return None;
    };
    let date = format!("{century}{decade}{year}-{month}-{day}");
    Some(midnight(&date, scale))
}

fn with_era(text: &str, scale: TimeScale) -> Option<Parsed<Epoch>> {
    if text.starts_with("B.C.") {
        return Some(Err(JULIAN_CALENDAR));
    }
    let epoch = calendar(text.strip_prefix("A.D.")?.trim_start(), scale);
    let reform = Epoch::from_gregorian_at_midnight(1582, 10, 15, scale);
    Some(epoch.and_then(|epoch| (epoch >= reform).then_some(epoch).ok_or(JULIAN_CALENDAR)))
}

fn calendar(text: &str, scale: TimeScale) -> Parsed<Epoch> {
    let Some(colon) = text.find(':') else {
        let (date, fraction) = split_fraction(text).unwrap_or((text, 0.0));
        return Ok(midnight(date, scale)? + exact_duration(fraction * DAY));
    };
    let separator = text[..colon].rfind(['T', ' ']).ok_or(FORMS)?;
    let (minute, second) = time_of_day(&text[separator + 1..])?;
    let day = midnight(text[..separator].trim(), scale)?;
    if second < 60.0 {
        return Ok(day + exact_duration(minute + second));
    }
    let start = day + exact_duration(minute);
    if !leap::ends_minute(start) {
        return Err(NO_LEAP_SECOND);
    }
    Ok(start.to_time_scale(TimeScale::TAI) + exact_duration(second))
}

/// A date that runs from the year to the day, and the fraction of that day which follows it.
fn split_fraction(text: &str) -> Option<(&str, f64)> {
    let (date, digits) = text.split_once('.')?;
    let ends_in_day = match fields(date)[..] {
        [year, _, day] => year.len() == 4 && is_digits(year) && day.len() <= 2,
        [_, day] => day.len() == 3 && is_digits(day),
        _ => false,
    };
    let fraction = number(&format!("0.{digits}")).ok()?;
    (ends_in_day && is_digits(digits)).then_some((date, fraction))
}

fn fields(date: &str) -> Vec<&str> {
    date.split(['-', '/', '.', ' ', ','])
        .filter(|field| !field.is_empty())
        .collect()
}

fn midnight(date: &str, scale: TimeScale) -> Parsed<Epoch> {
    let (sign, date) = date.strip_prefix('-').map_or((1, date), |rest| (-1, rest));
    let start_of = |year: &str, month: u8, day: &str| {
        let year: i32 =
            number(year).and_then(|y| if year.len() == 4 { Ok(y) } else { Err(FORMS) })?;
        Epoch::maybe_from_gregorian(sign * year, month, number(day)?, 0, 0, 0, 0, scale)
            .map_err(|_| "the calendar has no such day")
    };
    match fields(date)[..] {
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

/// The seconds from midnight to the minute, less the offset from UTC if there is one, and the
/// seconds past the minute.
fn time_of_day(text: &str) -> Parsed<(f64, f64)> {
    let Some(sign) = text.find(['+', '-']) else {
        return clock(text);
    };
    let (hours, more) = match &text[sign + 1..] {
        hours if is_digits(hours) && hours.len() <= 2 => clock(&format!("{hours}:0")),
        both if is_digits(both) && both.len() == 4 => {
            clock(&format!("{}:{}", &both[..2], &both[2..]))
        }
        offset => clock(offset),
    }?;
    let east = if text[sign..].starts_with('+') {
        1.0
    } else {
        -1.0
    };
    let (minute, second) = clock(text[..sign].trim_end())?;
    Ok((minute - east * (hours + more), second))
}

fn clock(text: &str) -> Parsed<(f64, f64)> {
    let (hour, rest) = text.split_once(':').ok_or(FORMS)?;
    let (minute, second) = rest.split_once(':').unwrap_or((rest, "0"));
    let (hour, minute, second): (u8, u8, f64) = (number(hour)?, number(minute)?, number(second)?);
    if hour > 23 || minute > 59 || !(0.0..61.0).contains(&second) {
        return Err("the time must be from 00:00:00 to 23:59:59, or a leap second");
    }
    Ok((f64::from(hour) * 3600.0 + f64::from(minute) * 60.0, second))
}

fn is_digits(field: &str) -> bool {
    field.bytes().all(|byte| byte.is_ascii_digit())
}

fn number<T: std::str::FromStr>(field: &str) -> Parsed<T> {
    field.parse().map_err(|_| FORMS)
}
