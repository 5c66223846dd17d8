//! The density of the air.

use periapse_astro_core::simd::{Mask, Real};
use periapse_astro_core::{Body, check};

use crate::Result;

/// Density as a function of altitude.
pub trait Atmosphere {
    /// The density at `altitude` km. Mark the implementation `#[inline(always)]`.
    fn density_kg_m3<R: Real>(&self, altitude: R) -> R;
}

/// An atmosphere with one scale height.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Exponential {
    altitude: f64,
    density_kg_m3: f64,
    scale_height: f64,
}

impl Exponential {
    /// It has this density at `altitude`, and thins by e in each `scale_height`, both in km.
    ///
    /// # Errors
    /// If the density is negative, the scale height is not positive, or an argument is not finite.
    pub fn new(altitude: f64, density_kg_m3: f64, scale_height: f64) -> Result<Self> {
        Ok(Self {
            altitude: check::finite("the reference altitude", altitude)?,
            density_kg_m3: check::non_negative("the reference density", density_kg_m3)?,
            scale_height: check::positive("the scale height", scale_height)?,
        })
    }

    /// A planet's atmosphere from its surface, or its level of one bar; `None` where none is
    /// built in. It is only a rough guide high up: for aerobraking, use [`Self::new`].
    ///
    /// # References
    /// - NASA's planetary fact sheets.
    pub fn of(body: Body) -> Option<Self> {
        let (density_kg_m3, scale_height) = match body.name {
            "Venus" => (65.0, 15.9),
            "Earth" => (1.217, 8.5),
            "Mars" => (0.020, 11.1),
            "Jupiter" => (0.16, 27.0),
            "Saturn" => (0.19, 59.5),
            "Uranus" => (0.42, 27.7),
            "Neptune" => (0.45, 19.7),
            _ => return None,
        };
        Self::new(0.0, density_kg_m3, scale_height).ok()
    }
}

impl Atmosphere for Exponential {
    #[inline(always)]
    fn density_kg_m3<R: Real>(&self, altitude: R) -> R {
        ((altitude - self.altitude) * (-1.0 / self.scale_height)).exp() * self.density_kg_m3
    }
}

/// The US Standard Atmosphere of 1976.
///
/// To 86 km it is the standard's own equations. From there to 1000 km it is a smooth curve within
/// 0.4% of the standard's table, and beyond that an exponential.
///
/// # References
/// - NOAA, NASA and USAF (1976), *U.S. Standard Atmosphere, 1976*, tables 4 and I.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Us1976;

/// The radius that defines geopotential height, km.
const EARTH_RADIUS: f64 = 6356.766;
/// g₀M₀/R*, K/km.
const HYDROSTATIC: f64 = 9.806_65 * 28.9644 / 8.314_32;

/// Each layer's base: geopotential height in km, temperature in K, its gradient, and density.
const LAYERS: [[f64; 4]; 7] = [
    [0.0, 288.15, -6.5, 1.22499915588771e+00],
    [11.0, 216.65, 0.0, 3.63917775911558e-01],
    [20.0, 216.65, 1.0, 8.80348036471049e-02],
    [32.0, 228.65, 2.8, 1.32249996441078e-02],
    [47.0, 270.65, 0.0, 1.42753251206444e-03],
    [51.0, 270.65, -2.8, 8.61604912540553e-04],
    [71.0, 214.65, -2.0, 6.42109867200429e-05],
];

/// Altitude in km, density, and the local scale height in km.
#[rustfmt::skip]
const UPPER: [[f64; 3]; 21] = [
    [86.0, 6.95782378133249e-06, 5.62], [91.0, 2.8598e-6, 5.618], [100.0, 5.6041e-7, 5.567],
    [105.0, 2.3248e-7, 5.734], [110.0, 9.7077e-8, 5.546], [115.0, 4.2887e-8, 6.884],
    [120.0, 2.2222e-8, 8.384], [130.0, 8.1525e-9, 11.72], [140.0, 3.8313e-9, 14.86],
    [160.0, 1.2332e-9, 20.62], [180.0, 5.1944e-10, 25.72], [200.0, 2.5408e-10, 30.25],
    [250.0, 6.0731e-11, 39.64], [300.0, 1.9160e-11, 46.93], [400.0, 2.8030e-12, 56.45],
    [500.0, 5.2160e-13, 62.38], [600.0, 1.1369e-13, 69.76], [700.0, 3.0702e-14, 85.85],
    [800.0, 1.1361e-14, 121.5], [900.0, 5.7608e-15, 179.3], [1000.0, 3.5618e-15, 237.1],
];

/// The last of `rows` that starts at or below `height`, or else the first.
fn row_at<const K: usize>(rows: &[[f64; K]], height: f64) -> usize {
    rows[1..].partition_point(|row| row[0] <= height)
}

#[inline(always)]
fn lower_density<R: Real>(altitude: R) -> R {
    let height = altitude * EARTH_RADIUS / (altitude + EARTH_RADIUS);
    let [base, temperature, gradient, density] = height.look_up(|h| LAYERS[row_at(&LAYERS, h)]);
    let climb = (height - base) / temperature;
    let sloped = (gradient + HYDROSTATIC) / gradient * (gradient * climb).ln_1p();
    (-R::select(gradient.abs().greater(0.0), sloped, climb * HYDROSTATIC)).exp() * density
}

/// The base and density of the interval that holds `altitude`, then the three coefficients of a
/// cubic for the logarithm of the density, which matches value and slope at both ends.
fn upper_piece(altitude: f64) -> [f64; 5] {
    let row = row_at(&UPPER, altitude);
    let [base, density, scale_height] = UPPER[row];
    let slope = -1.0 / scale_height;
    let Some(&[top, top_density, top_scale_height]) = UPPER.get(row + 1) else {
        return [base, density, slope, 0.0, 0.0];
    };
    let (width, top_slope) = (top - base, -1.0 / top_scale_height);
    let mean = (top_density / density).ln() / width;
    let bend = (3.0 * mean - 2.0 * slope - top_slope) / width;
    let twist = (slope + top_slope - 2.0 * mean) / (width * width);
    [base, density, slope, bend, twist]
}

impl Atmosphere for Us1976 {
    #[inline(always)]
    fn density_kg_m3<R: Real>(&self, altitude: R) -> R {
        let is_low = altitude.less(UPPER[0][0]);
        let mut result = altitude;
        if !is_low.all() {
            let [base, density, slope, bend, twist] = altitude.look_up(upper_piece);
            let climb = altitude - base;
            result = (twist.mul_add(climb, bend).mul_add(climb, slope) * climb).exp() * density;
        }
        if is_low.any() {
            result = R::select(is_low, lower_density(altitude), result);
        }
        result
    }
}
