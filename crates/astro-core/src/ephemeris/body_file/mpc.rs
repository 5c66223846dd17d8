//! The Minor Planet Center's lines: `MPCORB.DAT` and its extracts, and `CometEls.txt`.
//!
//! Columns here count from zero, where the MPC's count from one.
//!
//! # References
//! - MPC, *Export Format for Minor-Planet Orbits* and *Export Format for Comet Orbits*.

use std::ops::{ControlFlow, Range};

use super::SmallBody;
use super::entry::{Entry, Visit};
use super::orbit::{Orbit, Phase, perihelion_of};
use super::packed::unpack;
use crate::constants::AU;
use crate::internal::text;
use crate::time::{parse_date, seconds_past_j2000};
use crate::{Error, Result};

const ASTEROID_NAME: Range<usize> = 166..194;
const COMET_NAME: Range<usize> = 102..158;
/// The columns of a periodic comet's number, which others leave blank.
const COMET_NUMBER: usize = 4;

pub(super) fn recognises(head: &str) -> bool {
    let is_record = |text| Line::new(0, text).is_some_and(|line| line.layout().is_some());
    head.lines().any(is_record)
}

/// Gives `visit` the body on one line, if it is not prose.
pub(super) fn read(number: usize, text: &str, visit: Visit<'_>) -> Result<ControlFlow<()>> {
    let Some(line) = Line::new(number, text) else {
        return Ok(ControlFlow::Continue(()));
    };
    let unpacked = line.unpacked();
    let own = unpacked.as_deref().unwrap_or(line.packed);
    let Some(layout) = line.layout() else {
        if unpacked.is_none() {
            return Ok(ControlFlow::Continue(()));
        }
        // Its name is looked for anywhere, so that asking for it gives the line.
        let chunks = line.text.split("  ").flat_map(|chunk| chunk.split('\t'));
        let names: Vec<_> = chunks.filter(|chunk| chunk.contains(['(', '/'])).collect();
        let reason = "the fields are not in the MPC's columns: is the line damaged or cut short?";
        return visit(Entry {
            name: own,
            aliases: &names,
            body: &|| Err(Error::at_line(number, reason)),
        });
    };
    let name = line.name(layout).unwrap_or(own);
    visit(Entry {
        name,
        aliases: &[own],
        body: &|| match layout {
            Layout::Asteroid => line.asteroid(name),
            Layout::Comet => line.comet(name),
        },
    })
}

#[derive(Clone, Copy)]
enum Layout {
    Asteroid,
    Comet,
}

struct Line<'a> {
    number: usize,
    /// From its first word, since copying often loses or adds an indent.
    text: &'a str,
    /// That word.
    packed: &'a str,
    /// The column at which it belongs.
    indent: usize,
}

impl<'a> Line<'a> {
    fn new(number: usize, text: &'a str) -> Option<Self> {
        let text = text.trim_start();
        let packed = text.split_ascii_whitespace().next()?;
        let is_unnumbered_comet = packed.len() == 8;
        (!text.starts_with('#')).then_some(Self {
            number,
            text,
            packed,
            indent: if is_unnumbered_comet { COMET_NUMBER } else { 0 },
        })
    }

    /// What the line has of these columns.
    fn columns(&self, columns: Range<usize>) -> &'a str {
        let end = (columns.end - self.indent).min(self.text.len());
        let text = self.text.get(columns.start - self.indent..end);
        text.unwrap_or_default().trim()
    }

    /// Told by the decimal points of the three angles.
    fn layout(&self) -> Option<Layout> {
        let is_point =
            |column: usize| self.text.as_bytes().get(column - self.indent) == Some(&b'.');
        let fits = |points: [usize; 3]| points.into_iter().all(is_point);
        let asteroid = fits([40, 51, 62]).then_some(Layout::Asteroid);
        asteroid.or_else(|| fits([54, 64, 74]).then_some(Layout::Comet))
    }

    fn unpacked(&self) -> Option<String> {
        // A numbered comet may have a fragment's letters, or its old designation, after its number.
        let number = self.packed.get(..5).filter(|_| self.packed.len() == 12);
        let unpacked = unpack(number.unwrap_or(self.packed))?;
        Some(match self.columns(5..12) {
            fragment if self.packed.len() == 5 && (1..=2).contains(&fragment.len()) => {
                let is_comet = unpacked.ends_with(['P', 'D']);
                let suffix = is_comet.then(|| format!("-{}", fragment.to_uppercase()));
                unpacked + &suffix.unwrap_or_default()
            }
            _ => unpacked,
        })
    }

    /// Where the line ends within it, `2004 MN4` may be the start of `2004 MN41`.
    fn name(&self, layout: Layout) -> Option<&'a str> {
        let columns = match layout {
            Layout::Asteroid => ASTEROID_NAME,
            Layout::Comet => COMET_NAME,
        };
        let is_whole = self.indent + self.text.len() >= columns.end;
        let name = self.columns(columns);
        let has_number = self.packed.len() == 5 && name.contains([')', '/']);
        Some(name)
            .filter(|name| !name.is_empty() && (is_whole || has_number || name.ends_with(')')))
    }

    fn value(&self, name: &str, columns: Range<usize>) -> Result<f64> {
        let (first, last) = (columns.start + 1, columns.end);
        if self.indent + self.text.len() < last {
            return Err(self.error(format!("the line is cut short, before the end of {name}")));
        }
        let is_blank = |column: usize| self.columns(column..column + 1).is_empty();
        let is_apart = is_blank(columns.start - 1) && is_blank(columns.end);
        let field = self.columns(columns.start - 1..columns.end + 1);
        (text::number(field).filter(|_| is_apart && field.contains('.'))).ok_or_else(|| {
            self.error(format!(
                "{name} is `{field}`, but must be a decimal number in columns {first} to {last}"
            ))
        })
    }

    fn time(&self, date: &str) -> Result<f64> {
        let epoch = parse_date(&format!("{date} TT")).map_err(|cause| self.error(cause))?;
        Ok(seconds_past_j2000(epoch))
    }

    fn asteroid(&self, name: &str) -> Result<SmallBody> {
        let eccentricity = self.value("the eccentricity", 70..79)?;
        let axis = self.value("the semi-major axis", 92..103)?;
        let orbit = Orbit {
            periapsis: perihelion_of(axis, eccentricity).map_err(|cause| self.error(cause))?,
            eccentricity,
            argument_of_periapsis: self.value("the argument of perihelion", 37..46)?,
            node: self.value("the node", 48..57)?,
            inclination: self.value("the inclination", 59..68)?,
        };
        let phase = Phase::MeanAnomaly(self.value("the mean anomaly", 26..35)?);
        let epoch = self.time(self.columns(20..25))?;
        (orbit.about_sun(name, epoch, phase)).map_err(|cause| self.error(cause))
    }

    fn comet(&self, name: &str) -> Result<SmallBody> {
        let orbit = Orbit {
            periapsis: self.value("the perihelion distance", 30..39)? * AU,
            eccentricity: self.value("the eccentricity", 41..49)?,
            argument_of_periapsis: self.value("the argument of perihelion", 51..59)?,
            node: self.value("the node", 61..69)?,
            inclination: self.value("the inclination", 71..79)?,
        };
        if self
            .columns(14..18)
            .parse()
            .is_ok_and(|year: i32| year <= 1582)
        {
            return Err(self.error("a perihelion before 1583, on the Julian calendar, is not read"));
        }
        let perihelion = self.time(self.columns(14..29))?;
        let epoch = match self.columns(81..89) {
            "" => perihelion,
            date => self.time(date)?,
        };
        (orbit.about_sun(name, epoch, Phase::Perihelion(perihelion)))
            .map_err(|cause| self.error(cause))
    }

    fn error(&self, reason: impl std::fmt::Display) -> Error {
        Error::at_line(self.number, reason)
    }
}
