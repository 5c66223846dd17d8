//! The kinds of mission and the presets that are built in.

use crate::families::{
    cislunar, gravity_assist, gtoc8, launcher, low_thrust, lunar, mga_low_thrust, orbit_transfer,
    station_keeping, three_body_thrust,
};
use crate::{Inputs, Mission, Ranking, Registry, Result, RunOptions, Scenario};

impl Default for Registry {
    /// The kinds of mission that are built in.
    fn default() -> Self {
        Self::with_presets(PRESETS)
            .any_kind("mga", gravity_assist::file::mga)
            .any_kind("mga-1dsm", gravity_assist::file::mga_1dsm)
            // Low thrust.
            .kind("mga-low-thrust", mga_low_thrust::file::read)
            .kind("low-thrust", low_thrust::file::read)
            .kind("orbit-transfer", orbit_transfer::file::read)
            .kind("three-body-thrust", three_body_thrust::file::read)
            // To the Moon.
            .kind("cislunar", cislunar::file::read)
            .kind("lunar-two-impulse", lunar::file::two_impulse)
            .kind("lunar-manifold", lunar::file::manifold)
            .kind("lunar-low-thrust", lunar::file::low_thrust)
            // The competition.
            .kind("gtoc8-beam", gtoc8::file::beam)
            .kind("gtoc8-resonant", gtoc8::file::resonant)
            .kind("gtoc8-sweep", gtoc8::file::sweep)
            // Ascent and control.
            .kind("launcher", launcher::file::read)
            .kind("station-keeping", station_keeping::file::read)
    }
}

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
    "galileo",
    "juno",
    "europa-clipper",
    "juice",
    "osiris-rex",
    "europa-tour",
    "dawn",
    "bepicolombo",
    "kuiper",
    "gto-geo",
    "halo-to-halo",
    "capstone",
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
    ///
    /// # Errors
    /// [`Error::Lookup`](crate::Error::Lookup) for an unknown name, with the nearest one.
    pub fn preset(name: &str) -> Result<Self> {
        Registry::with_presets(PRESETS).preset(name)
    }

    /// Checks everything and loads the ephemerides.
    ///
    /// # Errors
    /// Those of [`Self::mission_with`].
    pub fn mission(&self, inputs: &Inputs) -> Result<Mission> {
        self.mission_with(&Registry::default(), inputs)
    }

    /// Ranks every body in the body files of `inputs` as the target, `to = "*"`, of this scenario of
    /// kind `mga` or `mga-1dsm`: see [`rank`](crate::rank).
    ///
    /// # Errors
    /// Another kind, no leg to `*`, no body, and those of [`Self::mission`].
    pub fn rank(&self, inputs: &Inputs, options: RunOptions<'_>) -> Result<Ranking> {
        let (document, header) = self.document()?;
        let kinds = [("mga", false), ("mga-1dsm", true)];
        let choose = |kind| document.choose("kind that can be ranked", kind, &kinds);
        let has_manoeuvres = header.kind.as_ref().map_or(Ok(false), choose)?;
        let options = match header.search {
            Some(search) => options.or_search(search.into_inner()),
            None => options,
        };
        let mut ranking =
            gravity_assist::file::rank(&document, inputs, has_manoeuvres, self.source(), options)?;
        ranking.warnings.extend(document.into_warnings());
        Ok(ranking)
    }
}

impl Mission {
    /// The mission as a [`Tour`](gravity_assist::Tour), which has its plan and gives typed events, if it is one route in
    /// patched conics.
    pub fn tour(&self) -> Option<&gravity_assist::Tour> {
        self.family.model()?.downcast_ref()
    }
}
