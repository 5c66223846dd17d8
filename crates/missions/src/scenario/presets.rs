//! The scenario files that are built in.

use crate::{cubesat, gtoc8, launcher, station_keeping};

/// A name and a text.
pub(crate) type Preset = (&'static str, &'static str);

/// The files of these names in the folder `presets`.
macro_rules! presets {
    ($($name:literal),* $(,)?) => {
        &[$(($name, include_str!(concat!(env!("CARGO_MANIFEST_DIR"), "/presets/", $name, ".toml")))),*]
    };
}
pub(crate) use presets;

pub(super) fn all() -> Vec<Preset> {
    [
        INTERPLANETARY,
        cubesat::PRESETS,
        gtoc8::PRESETS,
        launcher::PRESETS,
        station_keeping::PRESETS,
    ]
    .concat()
}

const INTERPLANETARY: &[Preset] = presets![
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
];
