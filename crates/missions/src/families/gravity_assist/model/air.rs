//! The air that a low flyby meets.
//!
//! One scale height from the ground is millions of times too dense 300 km above Venus. So the
//! density here is a sum of exponential layers, within about a factor of two of each source from
//! the heights that a craft survives up to the source's top, and an extrapolation above. The real
//! air up there varies by more than that, with the time of day and the Sun's activity.
//!
//! # References
//! - The mean profiles of NASA's Venus-GRAM (to 250 km), Mars-GRAM (125 km) and Neptune-GRAM
//!   (800 km), and the Galileo probe's of Jupiter (1000 km; Seiff and others, 1998), as tabulated in
//!   the Aerocapture Mission Analysis Tool.

use periapse_astro_core::Body;
use periapse_astro_core::simd::Real;
use periapse_dynamics::force::{Atmosphere, Exponential, Us1976};

use crate::Result;

pub(crate) enum Air {
    Earth,
    Layers(Vec<Exponential>),
}

impl Air {
    /// Saturn and Uranus have only their lowest layer, and Mercury none.
    pub fn of(planet: Body) -> Result<Self> {
        // An altitude in km, the layer's density there in kg/m³, and its scale height in km.
        let layers: &[[f64; 3]] = match planet.name {
            "Earth" => return Ok(Self::Earth),
            "Venus" => &[
                [100.0, 8e-5, 3.45],
                [170.0, 2.5e-12, 9.0],
                [250.0, 8.7e-14, 53.0],
            ],
            "Mars" => &[[80.0, 2e-6, 6.1], [125.0, 3.8e-10, 12.0]],
            "Jupiter" => &[[0.0, 0.163, 22.6], [1000.0, 3.5e-11, 130.0]],
            "Neptune" => &[[300.0, 5.7e-6, 49.0], [790.0, 1e-9, 110.0]],
            _ => return Ok(Self::Layers(Exponential::of(planet).into_iter().collect())),
        };
        let layer = |&[altitude, density, height]: &[f64; 3]| {
            Ok(Exponential::new(altitude, density, height)?)
        };
        Ok(Self::Layers(
            layers.iter().map(layer).collect::<Result<_>>()?,
        ))
    }
}

impl Atmosphere for Air {
    #[inline(always)]
    fn density_kg_m3<R: Real>(&self, altitude: R) -> R {
        let Self::Layers(layers) = self else {
            return Us1976.density_kg_m3(altitude);
        };
        let mut sum = altitude.constant(0.0);
        for layer in layers {
            sum = sum + layer.density_kg_m3(altitude);
        }
        sum
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_layers_follow_their_sources_between_the_points_that_set_them() {
        for (planet, altitude, density) in [
            (Body::VENUS, 120.0, 2.48e-7),
            (Body::VENUS, 150.0, 5.79e-11),
            (Body::VENUS, 200.0, 3.23e-13),
            (Body::MARS, 100.0, 7.75e-8),
            (Body::MARS, 115.0, 6.73e-9),
            (Body::JUPITER, 300.0, 3.32e-7),
            (Body::JUPITER, 600.0, 7.06e-10),
            (Body::NEPTUNE, 500.0, 9.91e-8),
            (Body::NEPTUNE, 700.0, 3.89e-9),
        ] {
            let ratio: f64 = Air::of(planet).unwrap().density_kg_m3(altitude) / density;
            assert!(
                (0.7..1.4).contains(&ratio),
                "{} at {altitude}: {ratio}",
                planet.name
            );
        }
    }
}
