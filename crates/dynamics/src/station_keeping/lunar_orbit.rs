//! The Moon's ellipse, and the places that keep their shape with it.

use periapse_astro_core::conic::eccentric_from_mean;
use periapse_astro_core::constants::JULIAN_CENTURY;
use periapse_astro_core::ephemeris::Ephemeris;
use periapse_astro_core::simd::{Dual, Real, Vec3};
use periapse_astro_core::time::Span;
use periapse_astro_core::{Body, State, Vector3};

/// An angle at J2000 in degrees and its rate a century, as radians and radians a second.
const fn angle(degrees: f64, rate: f64) -> [f64; 2] {
    [degrees.to_radians(), rate.to_radians() / JULIAN_CENTURY]
}

// From the mean arguments of Montenbruck and Gill, *Satellite Orbits*, 3.3.2, on the axes of J2000.
const LONGITUDE: [f64; 2] = angle(218.31617, 481267.88088 - 1.3972);
const ANOMALY: [f64; 2] = angle(134.96292 - 360.0, 477198.86753);
const PAST_NODE: [f64; 2] = angle(93.27283, 483202.01873);

/// The first perigee after J2000.
pub(super) const START: f64 = -ANOMALY[0] / ANOMALY[1];

/// An ellipse whose perigee and node turn steadily. Its size is the one that gives the true month.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct LunarOrbit {
    pub eccentricity: f64,
    pub inclination: f64,
    pub precesses: bool,
}

impl LunarOrbit {
    pub const MEAN: Self = Self {
        eccentricity: 0.0549,
        inclination: 5.145_f64.to_radians(),
        precesses: true,
    };
    pub const MEAN_MOTION: f64 = LONGITUDE[1];

    /// The line from Earth to the Moon, and the same turned a right angle ahead in the orbit.
    fn axes<R: Real>(&self, time: R) -> [Vec3<R>; 2] {
        let since_start = time - START;
        let at = |[first, rate]: [f64; 2]| {
            let own_rate = if self.precesses {
                rate
            } else {
                Self::MEAN_MOTION
            };
            since_start * own_rate + (first + rate * START)
        };
        let (mean, past_node) = (at(ANOMALY), at(PAST_NODE));
        let (node, perigee) = (at(LONGITUDE) - past_node, past_node - mean);

        let e = self.eccentricity;
        let [mut anomaly] = mean.look_up(|mean| [eccentric_from_mean(mean, e).unwrap_or(f64::NAN)]);
        // Each step of Newton's gives a dual number one more derivative.
        for _ in 0..2 {
            let (sin, cos) = anomaly.sin_cos();
            anomaly = anomaly + (anomaly - sin * e - mean) / (cos * e - 1.0);
        }
        let size = ((Body::EARTH.mu + Body::MOON.mu) / Self::MEAN_MOTION.powi(2)).cbrt();
        let (sin, cos) = anomaly.sin_cos();
        let (along, across) = ((cos - e) * size, sin * (size * (1.0 - e * e).sqrt()));

        let (sin, cos) = perigee.sin_cos();
        let (x, y) = (along * cos - across * sin, along * sin + across * cos);
        let ((sin, cos), (rise, level)) = (node.sin_cos(), self.inclination.sin_cos());
        let to_node = Vec3::new(cos, sin, time.constant(0.0));
        let ahead = Vec3::new(-sin * level, cos * level, time.constant(rise));
        [to_node * x + ahead * y, ahead * x - to_node * y]
    }
}

/// The path about the barycentre of the place (x, y) of the three-body problem's turning axes, which
/// stretch with the Moon's distance.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Place {
    pub orbit: LunarOrbit,
    pub x: f64,
    pub y: f64,
}

impl Place {
    pub fn position<R: Real>(&self, time: R) -> Vec3<R> {
        let [outwards, ahead] = self.orbit.axes(time);
        outwards * time.constant(self.x) + ahead * time.constant(self.y)
    }

    /// The state, and the acceleration.
    pub fn motion(&self, time: f64) -> (State, Vector3<f64>) {
        let [time] = Dual::variables(Dual::variables([time]));
        let Vec3 { x, y, z } = self.position(time);
        let parts = [x, y, z];
        let state = State::new(
            parts.map(|part| part.value.value),
            parts.map(|part| part.value.partials[0]),
        );
        (state, parts.map(|part| part.partials[0].partials[0]).into())
    }
}

impl Ephemeris for Place {
    fn span(&self) -> Span {
        Span::ALWAYS
    }

    fn state_unchecked(&self, time: f64) -> State {
        self.motion(time).0
    }
}
