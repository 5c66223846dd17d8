//! The fields of JPL's small-body database, which its JSON and CSV share.
//!
//! Elements are about the Sun, in the ecliptic of J2000, in au, degrees and TDB.

use std::borrow::Cow;

use super::orbit::{Orbit, Phase, perihelion_of, seconds_at_jd};
use super::{SmallBody, names};
use crate::constants::AU;
use crate::internal::text::Numbers;
use crate::time::{parse_date, seconds_past_j2000};

/// The fields that name a body.
pub(super) const NAMES: [&str; 5] = ["full_name", "pdes", "name", "prefix", "spkid"];
const EPOCHS: [&str; 3] = ["epoch", "epoch_mjd", "epoch_cal"];
const PERIHELIA: [&str; 2] = ["tp", "tp_cal"];
/// Above this eccentricity, rounding spoils a and the mean anomaly more than q and its time.
const NEAR_PARABOLIC: f64 = 0.98;
const JD_AT_MJD_ZERO: f64 = 2_400_000.5;

type Parsed<T> = Result<T, String>;

/// The names of a table's columns.
#[derive(Clone, Debug)]
pub(super) struct Columns(Vec<String>);

impl Columns {
    pub fn new<'a>(titles: impl IntoIterator<Item = &'a str>) -> Self {
        let titles: Vec<_> = titles.into_iter().collect();
        let field = |title: &&str| match &title.to_lowercase().replace(['.', ' ', '-'], "_")[..] {
            // Beside lower case, Q is the aphelion.
            "q" if *title == "Q" && titles.contains(&"e") => "ad".to_owned(),
            "node" => "om".to_owned(),
            "peri" => "w".to_owned(),
            other => other.to_owned(),
        };
        Self(titles.iter().map(field).collect())
    }

    pub fn len(&self) -> usize {
        self.0.len()
    }

    pub fn place(&self, field: &str) -> Option<usize> {
        self.0.iter().position(|name| name == field)
    }

    /// Whether a name and every element has a column, or else which have none.
    pub fn check(&self) -> Parsed<()> {
        let has = |field: &str| self.place(field).is_some();
        let mut missing = lacking(has);
        if !["full_name", "pdes", "name", "spkid"].into_iter().any(has) {
            missing.push("full_name or pdes");
        }
        if !missing.is_empty() {
            return Err(format!("these columns are missing: {}", missing.join("; ")));
        }
        let is_repeat =
            |&(place, name): &(usize, &String)| !name.is_empty() && self.place(name) != Some(place);
        match self.0.iter().enumerate().find(is_repeat) {
            Some((_, name)) => Err(format!("there are two columns {name}")),
            None => Ok(()),
        }
    }

    /// The body in a row, where a field with no value is empty.
    pub fn body(&self, name: &str, row: &[&str]) -> Parsed<SmallBody> {
        if row.len() < self.len() || row[self.len()..].iter().any(|field| !field.is_empty()) {
            return Err(format!(
                "{} fields, but the header has {}",
                row.len(),
                self.len()
            ));
        }
        Record {
            columns: self,
            row,
            numbers: Numbers::default(),
        }
        .body(name)
    }
}

/// A body's full name, from the fields [`NAMES`].
pub(super) fn full_name([full, designation, name, prefix, spk_id]: [&str; 5]) -> Cow<'_, str> {
    let is_provisional = || names::is_designation(designation);
    match (full, designation, name) {
        ("", "", "") => spk_id.into(),
        ("", "", only) => only.into(),
        ("", ..) if is_provisional() => {
            let slash = if prefix.is_empty() { "" } else { "/" };
            let named = format!("{prefix}{slash}{designation} ({name})");
            named.trim_end_matches(" ()").to_owned().into()
        }
        ("", only, "") => only.into(),
        ("", ..) if designation.contains(char::is_alphabetic) => {
            format!("{designation}/{name}").into()
        }
        ("", ..) => format!("{designation} {name}").into(),
        _ => full.into(),
    }
}

/// The elements that are needed, and for which `has` is false.
fn lacking(has: impl Fn(&str) -> bool) -> Vec<&'static str> {
    let any = |fields: &[&str]| fields.iter().any(|field| has(field));
    let timed = any(&PERIHELIA);
    let needs = [
        ("e", has("e")),
        ("a or q", any(&["a", "q"])),
        ("i", has("i")),
        ("om", has("om")),
        ("w", has("w")),
        ("ma or tp", timed || has("ma")),
        ("epoch, epoch_mjd or epoch_cal", timed || any(&EPOCHS)),
    ];
    let unmet = needs.into_iter().filter(|&(_, is_met)| !is_met);
    unmet.map(|(need, _)| need).collect()
}

struct Record<'a> {
    columns: &'a Columns,
    row: &'a [&'a str],
    numbers: Numbers,
}

impl<'a> Record<'a> {
    fn text(&self, field: &str) -> Option<&'a str> {
        Some(self.row[self.columns.place(field)?]).filter(|text| !text.is_empty())
    }

    fn number(&mut self, field: &str) -> Parsed<f64> {
        let text = self.text(field).unwrap_or_default();
        (self.numbers.read(text)).map_err(|cause| format!("{field} {cause}"))
    }

    /// TDB seconds past J2000, from the first of `fields` that has a value.
    fn time(&mut self, fields: &[&'static str]) -> Parsed<Option<f64>> {
        let given = |&field: &&'static str| Some((field, self.text(field)?));
        let Some((field, text)) = fields.iter().find_map(given) else {
            return Ok(None);
        };
        let time = match field {
            "epoch" | "tp" => seconds_at_jd(field, self.number(field)?),
            "epoch_mjd" => match self.number(field)? {
                days if days > 1e6 => return Err(format!("{field} is {days}, a Julian date")),
                days => seconds_at_jd("epoch_mjd, as a Julian date,", days + JD_AT_MJD_ZERO),
            },
            _ => parse_date(&format!("{:.40} TDB", text.replace(',', "."))).map(seconds_past_j2000),
        };
        time.map(Some).map_err(|cause| cause.to_string())
    }

    /// A physical quantity, for which zero means unknown.
    fn size(&mut self, field: &str) -> Parsed<Option<f64>> {
        match self.text(field).map(|_| self.number(field)).transpose()? {
            Some(value) if value < 0.0 => Err(format!("{field} is {value}, but must be positive")),
            value => Ok(value.filter(|&value| value > 0.0)),
        }
    }

    fn body(mut self, name: &str) -> Parsed<SmallBody> {
        let missing = lacking(|field| self.text(field).is_some());
        if !missing.is_empty() {
            return Err(format!("these have no value: {}", missing.join("; ")));
        }
        if let Some(equinox) = (self.text("equinox")).filter(|text| !text.contains("2000")) {
            return Err(format!("the equinox is `{equinox:.40}`, but must be J2000"));
        }
        let eccentricity = self.number("e")?;
        let prefers = |given: bool, other: bool| given && (eccentricity < NEAR_PARABOLIC || !other);
        let orbit = Orbit {
            periapsis: if prefers(self.text("a").is_some(), self.text("q").is_some()) {
                perihelion_of(self.number("a")?, eccentricity).map_err(|cause| cause.to_string())?
            } else {
                self.number("q")? * AU
            },
            eccentricity,
            inclination: self.number("i")?,
            node: self.number("om")?,
            argument_of_periapsis: self.number("w")?,
        };
        let (epoch, perihelion) = (self.time(&EPOCHS)?, self.time(&PERIHELIA)?);
        let has_anomaly = self.text("ma").is_some() && epoch.is_some();
        let phase = match perihelion {
            Some(time) if !prefers(has_anomaly, true) => Phase::Perihelion(time),
            _ => Phase::MeanAnomaly(self.number("ma")?),
        };
        let body = orbit.about_sun(name, epoch.or(perihelion).unwrap_or_default(), phase);
        Ok(SmallBody {
            mu: self.size("gm")?,
            radius: self.size("diameter")?.map(|diameter| diameter / 2.0),
            ..body.map_err(|cause| cause.to_string())?
        })
    }
}
