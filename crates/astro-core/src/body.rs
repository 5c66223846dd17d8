//! Physical constants of the Sun, the planets and the Moon.

/// A body of the solar system.
///
/// # References
/// - Gravitational parameters: DE440, as in NAIF's `gm_de440.tpc`.
/// - Radii: the IAU's values, as in NAIF's `pck00011.tpc`.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Body {
    /// English name.
    pub name: &'static str,
    /// NAIF's code for the body.
    pub naif_id: i32,
    /// Gravitational parameter of the body without its moons, km³/s².
    pub mu: f64,
    /// Equatorial radius, km.
    pub radius: f64,
}

macro_rules! bodies {
    ($($constant:ident: $name:literal, $naif_id:literal, $mu:literal, $radius:literal;)+) => {
        impl Body {
            $(
                #[doc = concat!($name, ".")]
                pub const $constant: Self = Self {
                    name: $name,
                    naif_id: $naif_id,
                    mu: $mu,
                    radius: $radius,
                };
            )+

            /// Every built-in body.
            pub const ALL: &'static [Self] = &[$(Self::$constant),+];
        }
    };
}

bodies! {
    SUN: "Sun", 10, 132712440041.27942, 695700.0;
    MERCURY: "Mercury", 199, 22031.868551400003, 2440.53;
    VENUS: "Venus", 299, 324858.592, 6051.8;
    EARTH: "Earth", 399, 398600.43550702266, 6378.1366;
    MARS: "Mars", 499, 42828.37362069909, 3396.19;
    JUPITER: "Jupiter", 599, 126686531.9003704, 71492.0;
    SATURN: "Saturn", 699, 37931206.23436167, 60268.0;
    URANUS: "Uranus", 799, 5793951.256527211, 25559.0;
    NEPTUNE: "Neptune", 899, 6835103.145462294, 24764.0;
    PLUTO: "Pluto", 999, 869.6138177608748, 1188.3;
    MOON: "Moon", 301, 4902.80011845755, 1737.4;
}

impl Body {
    /// The built-in body of this name, in any letter case.
    pub fn from_name(name: &str) -> Option<Self> {
        let matches = |body: &Self| body.name.eq_ignore_ascii_case(name.trim());
        Self::ALL.iter().copied().find(matches)
    }
}
