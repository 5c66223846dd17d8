//! The solar system of ESA's GTOP benchmarks. Its constants are not the modern ones, and its planets
//! run half a day ahead of the real ones: both are part of the problems' definition.
//!
//! # References
//! - ESA Advanced Concepts Team, the GTOP database of global trajectory optimisation problems.

use periapse_astro_core::constants::{DAY, JULIAN_CENTURY};
use periapse_astro_core::ephemeris::{ElementSeries, MeanElements};
use periapse_astro_core::time::Span;
use periapse_astro_core::{Body, Error, Result};

use crate::bodies::Waypoint;

pub(super) const SUN_MU: f64 = 1.327_124_28e11;
pub(super) const AU: f64 = 149_597_870.66;

/// The benchmarks set no span. Ten centuries each way is far beyond their bounds.
const SPAN: Span = Span {
    start: -10.0 * JULIAN_CENTURY,
    end: 10.0 * JULIAN_CENTURY,
};

/// A body, its mu and radius, and cubics for a (au), e, inclination, node, argument of perihelion
/// and mean anomaly (degrees).
#[rustfmt::skip]
const PLANETS: [(Body, f64, f64, [[f64; 4]; 6]); 6] = [
    (Body::MERCURY, 22321.0, 2440.0, [
        [0.3870986, 0.0, 0.0, 0.0],
        [0.20561421, 2.046e-05, -3e-08, 0.0],
        [7.0028805555555556, 0.0018608333333333333, -1.8333333333333333e-05, 0.0],
        [47.145944444444446, 1.1852083333333334, 0.0001738888888888889, 0.0],
        [28.753752777777777, 0.37028055555555556, 0.00012083333333333333, 0.0],
        [102.27938055555556, 149472.51528888888, 6.3888888888888885e-06, 0.0],
    ]),
    (Body::VENUS, 324860.0, 6052.0, [
        [0.7233316, 0.0, 0.0, 0.0],
        [0.00682069, -4.774e-05, 9.1e-08, 0.0],
        [3.3936305555555557, 0.0010058333333333334, -9.722222222222222e-07, 0.0],
        [75.77964722222222, 0.89985, 0.00041, 0.0],
        [54.38418611111111, 0.5081861111111111, -0.0013863888888888888, 0.0],
        [212.60321944444445, 58517.803875, 0.0012860555555555555, 0.0],
    ]),
    (Body::EARTH, 398601.19, 6378.0, [
        [1.00000023, 0.0, 0.0, 0.0],
        [0.01675104, -4.18e-05, -1.26e-07, 0.0],
        [0.0, 0.0, 0.0, 0.0],
        [0.0, 0.0, 0.0, 0.0],
        [101.22083333333333, 1.719175, 0.0004527777777777778, 3.3333333333333333e-06],
        [358.4758444444444, 35999.04975, -0.00015027777777777777, -3.3333333333333333e-06],
    ]),
    (Body::MARS, 42828.3, 3397.0, [
        [1.523688399, 0.0, 0.0, 0.0],
        [0.0933129, 9.2064e-05, -7.7e-08, 0.0],
        [1.8503333333333334, -0.000675, 1.261111111111111e-05, 0.0],
        [48.78644166666667, 0.7709916666666666, -1.388888888888889e-06, -5.333333333333334e-06],
        [285.4317611111111, 1.0697666666666668, 0.00013125, 4.138888888888889e-06],
        [319.529425, 19139.8585, 0.00018080555555555555, 1.1944444444444443e-06],
    ]),
    (Body::JUPITER, 126700000.0, 71492.0, [
        [5.202561, 0.0, 0.0, 0.0],
        [0.04833475, 0.00016418, -4.676e-07, -1.7e-09],
        [1.308736111111111, -0.005696111111111111, 3.888888888888889e-06, 0.0],
        [99.44338611111111, 1.01053, 0.00035222222222222225, -8.511111111111111e-06],
        [273.27754166666665, 0.5994316666666667, 0.00070405, 5.077777777777778e-06],
        [225.3283277777778, 3034.692023888889, -0.0007215888888888889, 1.7844444444444444e-06],
    ]),
    (Body::SATURN, 37900000.0, 60330.0, [
        [9.554747, 0.0, 0.0, 0.0],
        [0.05589232, -0.0003455, -7.28e-07, 7.4e-10],
        [2.4925194444444445, -0.003918888888888889, -1.5488888888888888e-05, 4.444444444444445e-08],
        [112.79038888888888, 0.8731951388888889, -0.00015218055555555555, -5.305555555555556e-06],
        [338.30777222222224, 1.0852206944444445, 0.0009785416666666666, 9.916666666666666e-06],
        [175.46621666666667, 1221.5514677777778, -0.0005018194444444445, -5.194444444444445e-06],
    ]),
];

pub(super) fn waypoint(body: Body) -> Result<Waypoint> {
    let planet = PLANETS.iter().find(|planet| planet.0 == body);
    let &(_, mu, radius, [a, eccentricity, angles @ ..]) = planet.ok_or(Error::MissingBody {
        body: body.name,
        ephemeris: "the `gtop` ephemeris".to_owned(),
    })?;
    let [inclination, node, argument_of_periapsis, mean_anomaly] =
        angles.map(|cubic| cubic.map(f64::to_radians));
    let series = ElementSeries {
        origin: -JULIAN_CENTURY - 0.5 * DAY,
        semi_major_axis: a.map(|term| term * AU),
        eccentricity,
        inclination,
        node,
        argument_of_periapsis,
        mean_anomaly,
    };
    let ephemeris = MeanElements::new(SUN_MU, series, SPAN)?;
    Ok(Waypoint::new(body.name, mu, radius, ephemeris))
}
