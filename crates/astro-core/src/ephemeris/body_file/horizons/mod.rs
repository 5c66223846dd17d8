//! The text of JPL's Horizons: a page of object data, a table, or both.
//!
//! A table of vectors or elements gives the path. Without one, the page's own elements do.

mod output;
mod settings;
mod table;

use super::SmallBody;
use super::entry::Held;
use super::names::tidy;
use super::orbit::{Orbit, Phase, on_conic, on_path, seconds_at_jd};
use crate::constants::AU;
use crate::ephemeris::FixedConic;
use crate::ephemeris::sampled::{BarycentricConic, Sample, Sampled};
use crate::internal::naif::{SOLAR_SYSTEM_BARYCENTRE, describe};
use crate::internal::text::file_error;
use crate::time::from_seconds_past_j2000;
use crate::{Body, Error, Result};
use output::{Line, Output, after, labelled};
use settings::Settings;

const BANNER: &str = "JPL/HORIZONS";
const TARGET: &str = "Target body name";
const START: &str = "$$SOE";
const END: &str = "$$EOE";

pub(super) fn recognises(head: &str) -> bool {
    let head = head.to_ascii_uppercase();
    let marks = [BANNER, TARGET, START, "Horizons API", "osc. elements"];
    (marks.iter()).any(|mark| head.contains(&mark.to_ascii_uppercase()))
}

/// Each body of one output, or of several that follow one another.
pub(super) fn read(text: &str, path: &str) -> Result<Vec<Held>> {
    // A spreadsheet pads and quotes lines, and a reply to an e-mail marks them.
    let is_padding = |c: char| c.is_whitespace() || ",;\">".contains(c);
    let lines: Vec<Line<'_>> = (1..)
        .zip(text.lines().map(|line| line.trim_matches(is_padding)))
        .filter(|(_, line)| !line.is_empty())
        .collect();
    let (mut has_banner, mut has_target) = (false, false);
    let mut starts = vec![0];
    for (place, &(_, line)) in lines.iter().enumerate() {
        let (is_banner, is_target) = (after(line, BANNER).is_some(), after(line, TARGET).is_some());
        if is_banner && has_banner || (is_banner || is_target) && has_target {
            starts.push(place);
            (has_banner, has_target) = (false, false);
        }
        (has_banner, has_target) = (has_banner || is_banner, has_target || is_target);
    }
    starts.push(lines.len());
    let read = |ends: &[usize]| {
        let output = Output(&lines[ends[0]..ends[1]]);
        let name = output.name().ok_or_else(|| {
            let reason = "no line names a body, after `JPL/HORIZONS` or `Target body name`: \
                          save the whole output for one body";
            file_error(path, reason)
        })?;
        Ok(Held {
            body: output.body(&name, path),
            aliases: Vec::new(),
            name,
        })
    };
    starts.windows(2).map(read).collect()
}

impl Output<'_> {
    /// The banner's, since the table's heading cuts a long name short.
    fn name(&self) -> Option<String> {
        let in_banner = self.0.iter().find_map(|(_, line)| {
            let words: Vec<_> = after(line, BANNER)?.split_whitespace().collect();
            let [name @ .., _date, time] = &words[..] else {
                return None;
            };
            (time.contains(':') && !name.is_empty()).then(|| name.join(" "))
        });
        in_banner.or_else(|| Some(tidy(self.setting(TARGET)?.1)))
    }

    fn body(&self, name: &str, path: &str) -> Result<SmallBody> {
        let header = Self(&self.0[..self.place(START).unwrap_or(self.0.len())]);
        let has_heading = self.place(TARGET).or(self.place("Ephemeris /")).is_some();
        let rest = &self.0[header.0.len()..];
        let last = self.0.last().map_or(1, |line| line.0);
        let missing = |mark| {
            let reason = format!("there is no {mark} by here: is the file cut short?");
            Error::at_line(last, reason)
        };
        let body = match (rest.is_empty(), Self(rest).place(END)) {
            (true, _) if has_heading => return Err(missing(START)),
            (true, _) => header.osculating(name)?,
            (false, None) => return Err(missing(END)),
            (false, Some(end)) => match Settings::read(header, rest[0].0)? {
                None => header.osculating(name)?,
                Some(settings) => {
                    let rows = table::read(&settings, &rest[1..end])?;
                    tabulated(name, settings.centre, &rows, path)
                        .map_err(|reason| Error::at_line(rest[0].0, reason))?
                }
            },
        };
        let physical = |key| header.value(key).ok().filter(|&value| value > 0.0);
        Ok(SmallBody {
            mu: physical("GM"),
            radius: physical("RAD"),
            ..body
        })
    }

    /// The conic of the elements at the top of the page.
    fn osculating(&self, name: &str) -> Result<SmallBody> {
        let last = self.0.last().map_or(1, |line| line.0);
        let Some(start) = (self.0.iter()).position(|line| labelled(line.1, "EPOCH").is_some())
        else {
            let reason = "there are no osculating elements by here: ask Horizons for a table of \
                          vectors or elements";
            return Err(Error::at_line(last, reason));
        };
        let (line, title) = self.0[start.saturating_sub(1)];
        if title.contains("1950") && labelled(title, "EPOCH").is_none() {
            return Err(Error::at_line(
                line,
                "the elements are of B1950, but must be of J2000",
            ));
        }
        // The epoch and two lines of elements. More always follows, unless a number was cut short.
        let Some([block @ .., _]) = self.0.get(start..start + 4) else {
            return Err(Error::at_line(
                last,
                "the elements end here: is the file cut short?",
            ));
        };
        let (block, at_line) = (Self(block), |cause| Error::at_line(self.0[start].0, cause));
        let orbit = Orbit {
            periapsis: block.value("QR")? * AU,
            eccentricity: block.value("EC")?,
            inclination: block.value("IN")?,
            node: block.value("OM")?,
            argument_of_periapsis: block.value("W")?,
        };
        let time = |key| seconds_at_jd(key, block.value(key)?).map_err(at_line);
        (orbit.about_sun(name, time("EPOCH")?, Phase::Perihelion(time("TP")?))).map_err(at_line)
    }
}

fn tabulated(name: &str, centre: i32, rows: &[Sample], path: &str) -> Result<SmallBody, String> {
    if let Some(table) = Sampled::new(path.to_owned(), Some(centre), rows) {
        return Ok(on_path(name, centre, table));
    }
    let &(time, state) = rows.first().ok_or("the table has no rows")?;
    let body = match BarycentricConic::through((time, state)) {
        Some(conic) if centre == SOLAR_SYSTEM_BARYCENTRE => on_conic(name, centre, time, conic),
        _ if centre == Body::SUN.naif_id => from_seconds_past_j2000(time)
            .and_then(|epoch| FixedConic::from_state(Body::SUN.mu, epoch, state))
            .and_then(|conic| on_conic(name, centre, time, conic)),
        _ => {
            return Err(format!(
                "one row about {} gives no path: ask for more rows, or for the Sun as the centre",
                describe(centre)
            ));
        }
    };
    body.map_err(|cause| cause.to_string())
}
