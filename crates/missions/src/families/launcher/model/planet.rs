//! What is launched from.

use periapse_astro_core::simd::Real;
use periapse_dynamics::force::{Atmosphere, Exponential, Us1976};

/// A planet's atmosphere.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Air {
    /// The U.S. Standard Atmosphere of 1976.
    Us1976,
    /// One scale height.
    Exponential(Exponential),
    /// None at all.
    Vacuum,
}

impl Atmosphere for Air {
    #[inline(always)]
    fn density_kg_m3<R: Real>(&self, altitude: R) -> R {
        match self {
            Self::Us1976 => Us1976.density_kg_m3(altitude),
            Self::Exponential(air) => air.density_kg_m3(altitude),
            Self::Vacuum => altitude.constant(0.0),
        }
    }
}

/// A sphere that does not turn.
#[derive(Clone, Copy, Debug)]
pub struct Planet {
    pub mu: f64,
    pub radius: f64,
    pub air: Air,
}
