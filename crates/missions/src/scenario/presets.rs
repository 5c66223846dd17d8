//! The scenario files that are built in.

macro_rules! presets {
    ($($name:literal,)+) => {
        /// The name and text of each.
        pub(super) const ALL: &[(&str, &str)] =
            &[$(($name, include_str!(concat!("../../presets/", $name, ".toml")))),+];
    };
}

presets! {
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
    "flown-cassini",
    "flown-mariner10",
    "flown-curiosity",
    "gtop-cassini1",
    "gtop-cassini2",
    "gtop-gtoc1",
    "gtop-rosetta",
    "gtop-messenger-reduced",
    "gtop-messenger-full",
}
