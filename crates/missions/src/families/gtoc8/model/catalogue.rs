//! The radio sources.

use std::collections::BTreeMap;
use std::fmt::Write;
use std::path::Path;

use periapse_astro_core::{Vector3, frame, internal::text};

use super::files::table;
use crate::{Error, Inputs, Result};

const JPL_FINGERPRINT: u32 = 0x5D41_9CB0;
const GENERATED_SOURCES: u32 = 420;
/// JPL gives angles to five decimals of a degree.
const STEPS_A_DEGREE: f64 = 1e5;

/// A radio source.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Source {
    /// Its number in the catalogue.
    pub id: u32,
    /// The unit vector towards it, in the problem's frame.
    pub direction: Vector3<f64>,
    /// What a kilometre of triangle is worth: 0.2 + cos²δ.
    pub weight: f64,
}

/// The sources that may be observed.
#[derive(Clone, Debug, PartialEq)]
pub struct Catalogue {
    sources: Vec<Source>,
    /// The right ascension and declination of each, in degrees.
    angles: Vec<[f64; 2]>,
    fingerprint: u32,
}

impl Catalogue {
    /// Reads a table of id, right ascension and declination in degrees, such as JPL's
    /// `gtoc8_radiosources.txt`. The angles are already in the problem's frame.
    ///
    /// # Errors
    /// A file that cannot be read or lists no source, and a bad or repeated row, with its line.
    pub fn load(path: impl AsRef<Path>) -> Result<Self> {
        let origin = path.as_ref().display().to_string();
        let error = |line, message| Error::Input {
            origin: origin.clone(),
            line,
            message,
        };
        let content = text::read(&path).map_err(|cause| {
            Error::Lookup(format!(
                "the catalogue of radio sources (--sources) cannot be read: {cause}"
            ))
        })?;
        let mut entries = BTreeMap::new();
        for (line, [id, right_ascension, declination]) in table(&content, &origin)? {
            let fault = if f64::from(id as u32) != id {
                format!("the id is {id}, not a whole number of zero or more")
            } else if right_ascension.abs() > 360.0 {
                format!("the right ascension is {right_ascension}, outside -360 to 360 degrees")
            } else if declination.abs() > 90.0 {
                format!("the declination is {declination}, outside -90 to 90 degrees")
            } else if entries
                .insert(id as u32, [right_ascension, declination])
                .is_some()
            {
                format!("source {id} is listed twice")
            } else {
                continue;
            };
            return Err(error(Some(line), fault));
        }
        if entries.is_empty() {
            return Err(error(None, "the catalogue lists no source".to_owned()));
        }
        Ok(Self::new(&entries))
    }

    /// 420 directions spread evenly over the sky, on a Fibonacci lattice. A score on them is not a
    /// GTOC8 score.
    pub fn generated() -> Self {
        let golden_angle = 180.0 * (3.0 - 5.0_f64.sqrt());
        let entry = |id: u32| {
            let height = (2.0 * f64::from(id) - 1.0) / f64::from(GENERATED_SOURCES) - 1.0;
            let angles = [
                golden_angle * f64::from(id) % 360.0,
                height.asin().to_degrees(),
            ];
            (
                id,
                angles.map(|angle| (angle * STEPS_A_DEGREE).round() / STEPS_A_DEGREE),
            )
        };
        Self::new(&(1..=GENERATED_SOURCES).map(entry).collect())
    }

    /// The user's file if there is one, and otherwise the generated catalogue.
    pub(crate) fn of(inputs: &Inputs) -> Result<Self> {
        inputs
            .sources
            .as_ref()
            .map_or_else(|| Ok(Self::generated()), Self::load)
    }

    fn new(entries: &BTreeMap<u32, [f64; 2]>) -> Self {
        let mut hasher = crc32fast::Hasher::new();
        let mut sources = Vec::new();
        for (&id, angles) in entries {
            hasher.update(&id.to_le_bytes());
            for angle in angles {
                hasher.update(
                    &((angle.rem_euclid(360.0) * STEPS_A_DEGREE).round() as u32).to_le_bytes(),
                );
            }
            let [right_ascension, declination] = angles.map(f64::to_radians);
            sources.push(Source {
                id,
                direction: frame::direction(right_ascension, declination),
                weight: 0.2 + declination.cos().powi(2),
            });
        }
        Self {
            sources,
            angles: entries.values().copied().collect(),
            fingerprint: hasher.finalize(),
        }
    }

    /// Every source, in order of id.
    pub fn sources(&self) -> &[Source] {
        &self.sources
    }

    /// The source with this id.
    pub fn source(&self, id: u32) -> Option<&Source> {
        self.place(id).map(|place| &self.sources[place])
    }

    /// The right ascension and declination of the source with this id, in degrees.
    pub(crate) fn angles(&self, id: u32) -> Option<[f64; 2]> {
        self.place(id).map(|place| self.angles[place])
    }

    fn place(&self, id: u32) -> Option<usize> {
        let place = self.sources.binary_search_by_key(&id, |source| source.id);
        place.ok()
    }

    /// Whether these are JPL's 420 sources, on which alone J is a GTOC8 score.
    pub fn is_official(&self) -> bool {
        self.fingerprint == JPL_FINGERPRINT
    }

    /// A checksum of the ids and directions, however their file is laid out.
    pub(crate) fn fingerprint(&self) -> u32 {
        self.fingerprint
    }

    pub(crate) fn is_generated(&self) -> bool {
        self.fingerprint == Self::generated().fingerprint
    }

    /// Refuses to stand in for the catalogue with another fingerprint.
    pub(crate) fn require(&self, fingerprint: u32) -> Result<()> {
        if fingerprint == self.fingerprint {
            return Ok(());
        }
        let remedy = if fingerprint == Self::generated().fingerprint {
            "leave out --sources"
        } else {
            "give that file with --sources"
        };
        Err(Error::Point(format!(
            "this solution was found with {}, but {} is in use: {remedy}",
            name(fingerprint),
            name(self.fingerprint)
        )))
    }

    /// Says what a score on these sources is.
    pub(crate) fn standing(&self) -> String {
        let caveat = if self.is_official() {
            ""
        } else {
            ", so J is NOT a GTOC8 score"
        };
        name(self.fingerprint) + caveat
    }

    /// A file that [`Self::load`] reads.
    pub(crate) fn to_text(&self) -> String {
        let mut text = format!("% {}\n% id, RA (deg), DEC (deg)\n", self.standing());
        for (Source { id, .. }, [right_ascension, declination]) in
            self.sources.iter().zip(&self.angles)
        {
            let _ = writeln!(text, "{id:6} {right_ascension:14.5} {declination:15.5}");
        }
        text
    }
}

fn name(fingerprint: u32) -> String {
    if fingerprint == JPL_FINGERPRINT {
        "JPL's catalogue (gtoc8_radiosources.txt)".to_owned()
    } else if fingerprint == Catalogue::generated().fingerprint {
        "the generated catalogue".to_owned()
    } else {
        format!("a catalogue that is not JPL's (checksum {fingerprint:08x})")
    }
}
