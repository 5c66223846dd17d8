//! What the heading of a table says of its rows.

use hifitime::TimeScale;

use super::output::{Line, Output, after};
use crate::constants::{AU, DAY};
use crate::internal::text::{Numbers, fields};
use crate::{Error, Result};

const VECTORS: [&str; 6] = ["X", "Y", "Z", "VX", "VY", "VZ"];
const ELEMENTS: [&str; 6] = ["EC", "QR", "IN", "OM", "W", "TA"];
const CLOCKS: [(&str, TimeScale); 4] = [
    ("JDTDB", TimeScale::TDB),
    // The name of TDB in older output.
    ("JDCT", TimeScale::TDB),
    ("JDTT", TimeScale::TT),
    ("JDUT", TimeScale::UTC),
];

pub(super) struct Settings<'a> {
    /// NAIF's code.
    pub centre: i32,
    pub is_ecliptic: bool,
    /// The unit of length, in km.
    pub length: f64,
    /// The unit of time, in seconds.
    pub time: f64,
    pub scale: TimeScale,
    /// For elements, the gravitational parameter that they were found with, km³/s².
    pub mu: Option<f64>,
    /// If the rows are CSV.
    pub delimiter: Option<char>,
    /// The titles of a CSV row's fields, or else of the numbers on the lines below each date.
    pub titles: Vec<&'a str>,
    /// The six titles that give a state, and their places.
    pub wanted: [(&'static str, usize); 6],
}

impl<'a> Settings<'a> {
    /// `None` for a table of an observer or of close approaches. `start` is the line of `$$SOE`.
    pub fn read(header: Output<'a>, start: usize) -> Result<Option<Self>> {
        let required = |key: &str| {
            let missing = || Error::at_line(start, format!("`{key}` is missing above"));
            header.setting(key).ok_or_else(missing)
        };
        let clock = |(place, &(_, line)): (usize, &Line<'_>)| {
            let found = CLOCKS.iter().find(|clock| after(line, clock.0).is_some())?;
            Some((place, found.1))
        };
        let Some((place, scale)) = header.0.iter().enumerate().rev().find_map(clock) else {
            return match header
                .setting("Output type")
                .or(header.setting("Output units"))
            {
                None => Ok(None),
                Some(_) => Err(Error::at_line(
                    start,
                    "the titles, from JDTDB, are missing above",
                )),
            };
        };
        let kind = required("Output type")?;
        if !has(kind, "GEOMETRIC") {
            return Err(refusal(
                "the output",
                kind,
                "geometric, with no correction for light time",
            ));
        }
        let (line, text) = header.0[place];
        let delimiter = [';', ',', '\t']
            .into_iter()
            .find(|&mark| text.contains(mark));
        let titles: Vec<_> = match delimiter {
            Some(delimiter) => fields(text, delimiter).collect(),
            None => (header.0[place + 1..].iter())
                .flat_map(|line| line.1.split_whitespace())
                .collect(),
        };
        let is_elements = has(kind, "ELEMENTS");
        let mut wanted = (if is_elements { ELEMENTS } else { VECTORS }).map(|title| (title, 0));
        for (title, place) in &mut wanted {
            let found = titles
                .iter()
                .position(|own| own.eq_ignore_ascii_case(title));
            *place = found.ok_or_else(|| {
                let hint = "ask Horizons for elements, or for vectors of type 2 or 3";
                Error::at_line(line, format!("the table has no {title}: {hint}"))
            })?;
        }
        let units = required("Output units")?;
        let (length, time) = [("AU-D", AU, DAY), ("KM-S", 1.0, 1.0), ("KM-D", 1.0, DAY)]
            .into_iter()
            .find_map(|(name, length, time)| has(units, name).then_some((length, time)))
            .ok_or_else(|| refusal("the unit", units, "AU-D, KM-S or KM-D"))?;
        let mu = || (header.setting("System GM")).map_or_else(|| required("Keplerian GM"), Ok);
        Ok(Some(Self {
            centre: centre(
                required("Center body name")?,
                header.setting("Center-site name"),
            )?,
            is_ecliptic: is_ecliptic(required("Reference frame")?, || {
                required("Coordinate systm")
            })?,
            length,
            time,
            scale,
            mu: is_elements
                .then(|| gravitational_parameter(mu()?))
                .transpose()?,
            delimiter,
            titles,
            wanted,
        }))
    }
}

fn centre(body: Line<'_>, site: Option<Line<'_>>) -> Result<i32> {
    let is_central = |&site: &Line<'_>| {
        ([
            "BODY CENTER",
            "GEOCENTRIC",
            "BODYCENTRIC",
            "HELIOCENTRIC",
            "BARYCENT",
        ]
        .iter())
        .any(|name| has(site, name))
    };
    if let Some(site) = site.filter(|site| !is_central(site)) {
        return Err(refusal("the site", site, "a body's centre, such as 500@10"));
    }
    let code = (body.1.rsplit_once('(')).and_then(|(_, code)| code.strip_suffix(')')?.parse().ok());
    code.ok_or_else(|| {
        refusal(
            "the centre",
            body,
            "the Sun, a planet, a moon or a barycentre",
        )
    })
}

/// Older output gives the plane on a line of its own.
fn is_ecliptic<'a>(frame: Line<'a>, plane: impl Fn() -> Result<Line<'a>>) -> Result<bool> {
    let rule = "the ecliptic of J2000, or ICRF";
    if has(frame, "ECLIPTIC") && has(frame, "J2000") {
        return Ok(true);
    } else if !has(frame, "ICRF") {
        return Err(refusal("the frame", frame, rule));
    }
    match plane() {
        Err(_) if !has(frame, "J2000") => Ok(false),
        Err(missing) => Err(missing),
        Ok(plane) if has(plane, "OF DATE") => Err(refusal("the frame", plane, rule)),
        Ok(plane) if has(plane, "ECLIPTIC") => Ok(true),
        Ok(plane) if has(plane, "EARTH MEAN EQUATOR") => Ok(false),
        Ok(plane) => Err(refusal("the frame", plane, rule)),
    }
}

fn gravitational_parameter(line: Line<'_>) -> Result<f64> {
    let units = [
        ("AU^3/D^2", AU.powi(3) / (DAY * DAY)),
        ("KM^3/S^2", 1.0),
        ("KM^3/D^2", 1.0 / (DAY * DAY)),
    ];
    let unit = units.into_iter().find(|unit| has(line, unit.0));
    let value = Numbers::default().read(line.1.split_whitespace().next().unwrap_or_default());
    (unit.zip(value.ok()).map(|(unit, value)| unit.1 * value))
        .filter(|&mu| mu > 0.0)
        .ok_or_else(|| refusal("GM", line, "a positive number, in au^3/d^2 or km^3/s^2"))
}

fn has((_, value): Line<'_>, upper_case: &str) -> bool {
    value.to_ascii_uppercase().contains(upper_case)
}

fn refusal(what: &str, (line, value): Line<'_>, rule: &str) -> Error {
    Error::at_line(line, format!("{what} is `{value:.60}`, but must be {rule}"))
}
