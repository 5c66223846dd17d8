//! The kinds of mission and the presets that are built in.

use toml::Spanned;

use crate::families::{gravity_assist, gtoc8, launcher, low_thrust, lunar, station_keeping};
use crate::family::Family;
use crate::input::{Document, choose};
use crate::{Error, Inputs, Mission, Result, Scenario};

/// Reads the tables of one kind of mission.
type Reader = fn(&Document<'_>, &Inputs) -> Result<Box<dyn Family>>;

/// The first is that of a scenario with no `kind`.
const KINDS: &[(&str, Reader)] = &[
    ("mga", |document, inputs| {
        gravity_assist::file::mga(document, inputs, Scenario::preset)
    }),
    ("mga-1dsm", |document, inputs| {
        gravity_assist::file::mga_1dsm(document, inputs, Scenario::preset)
    }),
    ("low-thrust", low_thrust::file::read),
    ("lunar-two-impulse", lunar::file::two_impulse),
    ("lunar-manifold", lunar::file::manifold),
    ("lunar-low-thrust", lunar::file::low_thrust),
    ("gtoc8-beam", gtoc8::beam::read),
    ("gtoc8-resonant", gtoc8::resonant::read),
    ("gtoc8-sweep", gtoc8::sweep::read),
    ("launcher", launcher::file::read),
    ("station-keeping", station_keeping::file::read),
];

/// The name and the text of each of these files in the folder `presets`.
macro_rules! presets {
    ($($name:literal),* $(,)?) => {
        &[$(($name, include_str!(concat!(env!("CARGO_MANIFEST_DIR"), "/presets/", $name, ".toml")))),*]
    };
}

const PRESETS: &[(&str, &str)] = presets![
    "voyager2",
    "cassini",
    "voyager2-perturbed",
    "cassini-perturbed",
    "cassini-dsm",
    "cassini-pareto",
    "earth-jupiter-saturn",
    "earth-mars-jupiter",
    "earth-mars-jupiter-pareto",
    "earth-mars-saturn",
    "saturn-sequences",
    "kuiper",
    "flown-voyager1",
    "flown-voyager2",
    "flown-voyager2-utc",
    "flown-cassini",
    "flown-mariner10",
    "flown-curiosity",
    "gtop-cassini1",
    "cassini1-pareto",
    "gtop-cassini2",
    "gtop-gtoc1",
    "gtop-rosetta",
    "gtop-messenger-reduced",
    "gtop-messenger-full",
    "cubesat-two-impulse",
    "cubesat-manifold",
    "cubesat-a",
    "cubesat-b",
    "cubesat-c",
    "cubesat-d",
    "cubesat-d-156",
    "gtoc8",
    "gtoc8-beam",
    "gtoc8-resonant",
    "launcher-vertical",
    "launcher-circular",
    "launcher-escape",
    "lagrange-control",
];

impl Scenario {
    /// Every preset.
    pub fn presets() -> impl Iterator<Item = Result<Self>> {
        PRESETS
            .iter()
            .map(|(name, source)| Self::parse(source, name))
    }

    /// The preset of this name, in any letter case.
    pub fn preset(name: &str) -> Result<Self> {
        let source = choose("preset", name, PRESETS).map_err(Error::Lookup)?;
        Self::parse(source, name)
    }

    /// Checks everything and loads the ephemerides.
    pub fn mission(&self, inputs: &Inputs) -> Result<Mission> {
        let (document, header) = self.document()?;
        let family = match &header.kind {
            Some(kind) => document.choose("kind of mission", kind, KINDS)?,
            None => KINDS[0].1,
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

impl Mission {
    /// The mission as a [`Tour`](gravity_assist::Tour), which has its plan and gives typed events, if it is one route in
    /// patched conics.
    pub fn tour(&self) -> Option<&gravity_assist::Tour> {
        self.family.model()?.downcast_ref()
    }
}
