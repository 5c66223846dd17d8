//! What is launched from.

use periapse_astro_core::simd::Real;
use periapse_dynamics::force::{Atmosphere, Exponential, Us1976};

#[derive(Clone, Copy)]
pub enum Air {
    Standard,
    Exponential(Exponential),
}

impl Atmosphere for Air {
    #[inline(always)]
    fn density_kg_m3<R: Real>(&self, altitude: R) -> R {
        match self {
            Self::Standard => Us1976.density_kg_m3(altitude),
            Self::Exponential(air) => air.density_kg_m3(altitude),
        }
    }
}

/// A sphere that does not turn.
#[derive(Clone, Copy)]
pub struct Planet {
    pub mu: f64,
    pub radius: f64,
    pub air: Air,
}
