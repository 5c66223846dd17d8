//! Physical constants of the Sun, the planets and the major moons.

use crate::orientation::{MOON_WOBBLE, NEPTUNE_WOBBLE, Orientation, TRITON_WOBBLE};

/// A body of the solar system.
///
/// # References
/// - Gravitational parameters: DE440, as in NAIF's `gm_de440.tpc`.
/// - Radii and orientation: the IAU's values, as in NAIF's `pck00011.tpc`; Mars's orientation is
///   that of 2009, which needs no periodic terms.
/// - J2: DE440 for the Sun; JGMESS 160a, MGNP180U, EGM2008, GRGM660PRIM and JGMRO 120d for Mercury to Mars; JPL's
///   satellite solutions for the giant planets.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Body {
    /// English name.
    pub name: &'static str,
    /// NAIF's code for the body.
    pub naif_id: i32,
    /// Gravitational parameter of the body without its moons, km³/s².
    pub mu: f64,
    /// Gravitational parameter of the body with its moons, km³/s².
    pub system_mu: f64,
    /// Equatorial radius, km.
    pub radius: f64,
    /// Polar radius, km.
    pub polar_radius: f64,
    /// The oblateness coefficient, referred to `radius`; zero where none is built in.
    pub j2: f64,
    /// Its pole and prime meridian.
    pub orientation: Orientation,
}

macro_rules! bodies {
    ($(
        $constant:ident: $name:literal, $naif_id:literal, mu $mu:literal / $system_mu:literal,
        radii $radius:literal / $polar_radius:literal $(, j2 $j2:literal at $reference:literal)?,
        spin $spin:tt $(+ $wobble:ident)?;
    )+) => {
        impl Body {
            $(
                #[doc = concat!($name, ".")]
                pub const $constant: Self = Self {
                    name: $name,
                    naif_id: $naif_id,
                    mu: $mu,
                    system_mu: $system_mu,
                    radius: $radius,
                    polar_radius: $polar_radius,
                    j2: 0.0 $(+ $j2 * ($reference * $reference) / ($radius * $radius))?,
                    orientation: Orientation::iau($spin)$(.with(&$wobble))?,
                };
            )+

            /// Every built-in body.
            pub const ALL: &'static [Self] = &[$(Self::$constant),+];
        }
    };
}

bodies! {
    SUN: "Sun", 10, mu 132712440041.27942 / 132712440041.27942,
        radii 695700.0 / 695700.0, j2 2.196139152e-07 at 696000.0,
        spin [286.13, 0.0, 63.87, 0.0, 84.176, 14.1844];
    MERCURY: "Mercury", 199, mu 22031.868551400003 / 22031.868551400003,
        radii 2440.53 / 2438.26, j2 5.031720235e-05 at 2440.0,
        spin [281.0103, -0.0328, 61.4155, -0.0049, 329.5988, 6.1385108];
    VENUS: "Venus", 299, mu 324858.592 / 324858.592,
        radii 6051.8 / 6051.8, j2 4.404435325e-06 at 6051.0,
        spin [272.76, 0.0, 67.16, 0.0, 160.2, -1.4813688];
    EARTH: "Earth", 399, mu 398600.43550702266 / 403503.2356254802,
        radii 6378.1366 / 6356.7519, j2 0.001082626174 at 6378.1363,
        spin [0.0, -0.641, 90.0, -0.557, 190.147, 360.9856235];
    MARS: "Mars", 499, mu 42828.37362069909 / 42828.3758157561,
        radii 3396.19 / 3376.2, j2 0.001956608881 at 3396.0,
        spin [317.68143, -0.1061, 52.8865, -0.0609, 176.63, 350.89198226];
    JUPITER: "Jupiter", 599, mu 126686531.9003704 / 126712764.09999998,
        radii 71492.0 / 66854.0, j2 0.01469642901 at 71492.0,
        spin [268.056595, -0.006499, 64.495303, 0.002413, 284.95, 870.536];
    SATURN: "Saturn", 699, mu 37931206.23436167 / 37940584.8418,
        radii 60268.0 / 54364.0, j2 0.016290573 at 60330.0,
        spin [40.589, -0.036, 83.537, -0.004, 38.9, 810.7939024];
    URANUS: "Uranus", 799, mu 5793951.256527211 / 5794556.3999999985,
        radii 25559.0 / 24973.0, j2 0.00351068 at 25559.0,
        spin [257.311, 0.0, -15.175, 0.0, 203.81, -501.1600928];
    NEPTUNE: "Neptune", 899, mu 6835103.145462294 / 6836527.100580399,
        radii 24764.0 / 24341.0, j2 0.00340843 at 25225.0,
        spin [299.36, 0.0, 43.46, 0.0, 249.978, 541.1397757] + NEPTUNE_WOBBLE;
    PLUTO: "Pluto", 999, mu 869.6138177608748 / 975.5,
        radii 1188.3 / 1188.3,
        spin [132.993, 0.0, -6.163, 0.0, 302.695, 56.3625225];
    MOON: "Moon", 301, mu 4902.80011845755 / 4902.80011845755,
        radii 1737.4 / 1737.4, j2 0.0002032203953 at 1738.0,
        spin [269.9949, 0.0031, 66.5392, 0.013, 38.3213, 13.17635815] + MOON_WOBBLE;
    IO: "Io", 501, mu 5959.915466180539 / 5959.915466180539,
        radii 1829.4 / 1815.7,
        spin [268.05, -0.009, 64.5, 0.003, 200.39, 203.4889538];
    EUROPA: "Europa", 502, mu 3202.712099607295 / 3202.712099607295,
        radii 1562.6 / 1559.5,
        spin [268.08, -0.009, 64.51, 0.003, 36.022, 101.3747235];
    GANYMEDE: "Ganymede", 503, mu 9887.832752719638 / 9887.832752719638,
        radii 2631.2 / 2631.2,
        spin [268.2, -0.009, 64.57, 0.003, 44.064, 50.3176081];
    CALLISTO: "Callisto", 504, mu 7179.283402579837 / 7179.283402579837,
        radii 2410.3 / 2410.3,
        spin [268.72, -0.009, 64.83, 0.003, 259.51, 21.5710715];
    ENCELADUS: "Enceladus", 602, mu 7.210366688598896 / 7.210366688598896,
        radii 256.6 / 248.3,
        spin [40.66, -0.036, 83.52, -0.004, 6.32, 262.7318996];
    TETHYS: "Tethys", 603, mu 41.21352885489587 / 41.21352885489587,
        radii 538.4 / 526.3,
        spin [40.66, -0.036, 83.52, -0.004, 8.95, 190.6979085];
    DIONE: "Dione", 604, mu 73.11607172482067 / 73.11607172482067,
        radii 563.4 / 559.6,
        spin [40.66, -0.036, 83.52, -0.004, 357.6, 131.5349316];
    RHEA: "Rhea", 605, mu 153.9417519146563 / 153.9417519146563,
        radii 765.0 / 762.4,
        spin [40.38, -0.036, 83.55, -0.004, 235.16, 79.6900478];
    TITAN: "Titan", 606, mu 8978.137095521046 / 8978.137095521046,
        radii 2575.15 / 2574.47,
        spin [39.4827, 0.0, 83.4279, 0.0, 186.5855, 22.5769768];
    IAPETUS: "Iapetus", 608, mu 120.5151060137642 / 120.5151060137642,
        radii 745.7 / 712.1,
        spin [318.16, -3.949, 75.03, -1.143, 355.2, 4.5379572];
    ARIEL: "Ariel", 701, mu 83.46344431770477 / 83.46344431770477,
        radii 581.1 / 577.7,
        spin [257.43, 0.0, -15.1, 0.0, 156.22, -142.8356681];
    UMBRIEL: "Umbriel", 702, mu 85.09338094489388 / 85.09338094489388,
        radii 584.7 / 584.7,
        spin [257.43, 0.0, -15.1, 0.0, 108.05, -86.8688923];
    TITANIA: "Titania", 703, mu 226.9437003741248 / 226.9437003741248,
        radii 788.9 / 788.9,
        spin [257.43, 0.0, -15.1, 0.0, 77.74, -41.3514316];
    OBERON: "Oberon", 704, mu 205.3234302535623 / 205.3234302535623,
        radii 761.4 / 761.4,
        spin [257.43, 0.0, -15.1, 0.0, 6.77, -26.7394932];
    TRITON: "Triton", 801, mu 1428.495462910464 / 1428.495462910464,
        radii 1352.6 / 1352.6,
        spin [299.36, 0.0, 41.17, 0.0, 296.53, -61.2572637] + TRITON_WOBBLE;
    CHARON: "Charon", 901, mu 105.8799888601881 / 105.8799888601881,
        radii 606.0 / 606.0,
        spin [132.993, 0.0, -6.163, 0.0, 122.695, 56.3625225];
}

impl Body {
    /// The eight planets, from the Sun outwards.
    pub const PLANETS: [Self; 8] = [
        Self::MERCURY,
        Self::VENUS,
        Self::EARTH,
        Self::MARS,
        Self::JUPITER,
        Self::SATURN,
        Self::URANUS,
        Self::NEPTUNE,
    ];

    /// The planet that a moon orbits.
    pub fn planet(&self) -> Option<Self> {
        let is_moon = self.naif_id > 100 && (1..99).contains(&(self.naif_id % 100));
        let hosts = |body: &Self| is_moon && body.naif_id == self.naif_id / 100 * 100 + 99;
        Self::ALL.iter().copied().find(hosts)
    }

    /// The built-in moons of a planet.
    pub fn moons(&self) -> impl Iterator<Item = Self> + use<> {
        let id = self.naif_id;
        let orbits = move |moon: &Self| moon.planet().is_some_and(|planet| planet.naif_id == id);
        Self::ALL.iter().copied().filter(orbits)
    }

    /// A planet and its moons as one mass, with the code under which kernels hold their centre.
    #[must_use]
    pub fn barycentre(&self) -> Self {
        let is_planet = matches!((self.naif_id / 100, self.naif_id % 100), (1..=9, 99));
        Self {
            naif_id: if is_planet {
                self.naif_id / 100
            } else {
                self.naif_id
            },
            mu: self.system_mu,
            ..*self
        }
    }

    /// The built-in body of this name, in any letter case.
    pub fn from_name(name: &str) -> Option<Self> {
        let matches = |body: &Self| body.name.eq_ignore_ascii_case(name.trim());
        Self::ALL.iter().copied().find(matches)
    }
}
