//! Scenario files and presets.

mod body_table;
mod document;
mod gtop_planets;
mod presets;
mod solar_system;

use std::path::{Path, PathBuf};

use periapse_astro_core::internal::text;
use periapse_astro_core::time::Span;
use periapse_optim::Search;
use serde::{Deserialize, Serialize};
use toml::Spanned;

use crate::gravity_assist::{self, Waypoint};
use crate::mission::Family;
use crate::{Bodies, Error, Mission, Result, cubesat, gtoc8, launcher, station_keeping};

pub(crate) use body_table::BodyTables;
use document::unknown;
pub(crate) use document::{Document, Name, Range};
pub(crate) use presets::{Preset, presets};
pub(crate) use solar_system::SolarSystem;

/// The version of scenario files that is read, and that a file without one is taken to have.
const FORMAT_VERSION: u32 = 1;
const MAX_BYTES: usize = 1 << 20;

/// Reads the tables of one kind of mission.
pub(crate) type Reader = fn(&Document<'_>, &Inputs) -> Result<Box<dyn Family>>;

const INTERPLANETARY_KINDS: &[(&str, Reader)] = &[
    ("mga", gravity_assist::file::mga),
    ("mga-1dsm", gravity_assist::file::mga_1dsm),
    ("low-thrust", crate::low_thrust::file::read),
];

/// Files that a scenario uses but does not name.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Inputs {
    pub(crate) kernels: Vec<PathBuf>,
    pub(crate) bodies: Vec<PathBuf>,
    pub(crate) sources: Option<PathBuf>,
}

impl Inputs {
    /// Adds an SPK kernel to take bodies from. Where two overlap, the later counts.
    #[must_use]
    pub fn kernel(mut self, path: impl Into<PathBuf>) -> Self {
        self.kernels.push(path.into());
        self
    }

    /// Adds a Horizons, small-body database, MPC or OEM file, whose bodies can then be named: see
    /// [`Bodies`].
    #[must_use]
    pub fn bodies(mut self, path: impl Into<PathBuf>) -> Self {
        self.bodies.push(path.into());
        self
    }

    /// A catalogue of radio sources for GTOC8, in JPL's format.
    #[must_use]
    pub fn sources(mut self, path: impl Into<PathBuf>) -> Self {
        self.sources = Some(path.into());
        self
    }

    /// The body called `name`, about the Sun over `span`. For several bodies, or for warnings, use
    /// [`Bodies`].
    pub fn planet(&self, name: &str, span: Span) -> Result<Waypoint> {
        let bodies = Bodies::load(self)?;
        let found = (bodies.find(name, [])).and_then(|target| bodies.locate(&target, span));
        found.map_err(|cause| Error::Lookup(cause.to_string()))
    }
}

/// The text of a scenario file, with its name and description read out.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Scenario {
    name: String,
    description: String,
    source: String,
    /// Where its file was, if it names other files, which are looked for there.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    folder: Option<PathBuf>,
    /// What errors call it.
    #[serde(skip)]
    origin: Option<String>,
}

/// The keys that every kind of scenario has.
#[derive(Deserialize)]
struct Header {
    name: Option<String>,
    #[serde(default)]
    description: String,
    kind: Option<Name>,
    search: Option<Spanned<Search>>,
}

impl Header {
    const KEYS: [&str; 5] = ["format_version", "name", "description", "kind", "search"];
}

impl Scenario {
    /// Every preset.
    pub fn presets() -> impl Iterator<Item = Result<Self>> {
        presets::all()
            .into_iter()
            .map(|(name, source)| Self::parse(source, name))
    }

    /// The preset of this name, in any letter case.
    pub fn preset(name: &str) -> Result<Self> {
        let source = document::choose("preset", name, &presets::all()).map_err(Error::Lookup)?;
        Self::parse(source, name)
    }

    /// Reads a scenario file.
    pub fn load(path: impl AsRef<Path>) -> Result<Self> {
        let (source, origin) = (text::read(&path)?, path.as_ref().display().to_string());
        let names_files = Document::parse(&source, &origin)?.names_files();
        let whole = std::path::absolute(path).ok().filter(|_| names_files);
        Ok(Self {
            folder: whole.and_then(|path| Some(path.parent()?.to_owned())),
            ..Self::parse(&source, &origin)?
        })
    }

    /// Takes the text of a scenario, which errors call `origin`. Only its syntax and header are
    /// checked until [`Self::mission`].
    pub fn parse(source: &str, origin: &str) -> Result<Self> {
        let header = header(&Document::parse(source, origin)?)?;
        let stem = Path::new(origin).file_stem().unwrap_or_default();
        Ok(Self {
            name: header
                .name
                .unwrap_or_else(|| stem.to_string_lossy().into_owned()),
            description: header.description,
            source: source.to_owned(),
            folder: None,
            origin: Some(origin.to_owned()),
        })
    }

    /// Its name, or that of its file.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Its description, which may be empty.
    pub fn description(&self) -> &str {
        &self.description
    }

    /// Its whole text.
    pub fn source(&self) -> &str {
        &self.source
    }

    /// Checks everything and loads the ephemerides.
    pub fn mission(&self, inputs: &Inputs) -> Result<Mission> {
        let mut document =
            Document::parse(&self.source, self.origin.as_ref().unwrap_or(&self.name))?;
        document.folder = self.folder.as_deref();
        let header = header(&document)?;
        let kinds = [
            INTERPLANETARY_KINDS,
            cubesat::KINDS,
            gtoc8::KINDS,
            launcher::KINDS,
            station_keeping::KINDS,
        ]
        .concat();
        let family = match &header.kind {
            Some(kind) => document.choose("kind of mission", kind, &kinds)?,
            None => gravity_assist::file::mga,
        }(&document, inputs)?;
        let span = header.search.as_ref().map(Spanned::span);
        let search = header.search.map(Spanned::into_inner).unwrap_or_default();
        (search.check(family.problem()))
            .map_err(|cause| document.error(span, format!("search: {cause}")))?;
        Ok(Mission {
            scenario: self.clone(),
            inputs: inputs.clone(),
            search,
            family,
            warnings: document.into_warnings(),
        })
    }
}

fn header(document: &Document<'_>) -> Result<Header> {
    #[derive(Deserialize)]
    struct Version {
        format_version: Option<Spanned<u32>>,
    }
    // The version comes first, since a later one may have keys that this one would refuse.
    if let Version {
        format_version: Some(version),
    } = document.header()?
    {
        check_version(*version.get_ref(), FORMAT_VERSION)
            .map_err(|message| document.error(Some(version.span()), message))?;
    }
    document.header()
}

pub(crate) fn check_version(found: u32, newest: u32) -> std::result::Result<(), String> {
    if (1..=newest).contains(&found) {
        Ok(())
    } else {
        Err(format!(
            "format_version is {found}, but this release reads up to {newest}, from 1"
        ))
    }
}
