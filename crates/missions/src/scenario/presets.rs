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
    "gtop-cassini1",
    "gtop-cassini2",
    "gtop-gtoc1",
    "gtop-rosetta",
    "gtop-messenger-reduced",
    "gtop-messenger-full",
}
