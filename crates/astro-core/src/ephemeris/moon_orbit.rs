//! Approximate paths of the major moons about their planets.

use super::{Batch, Ephemeris, Formula};
use crate::constants::{DAY, JULIAN_CENTURY};
use crate::simd::{Dual, Real, Vec3, dispatch};
use crate::time::Span;
use crate::{Body, Error, Orientation, Result, State};

/// A moon about the centre of its planet, from 1800 to 2200, with no file needed.
///
/// The Moon is good to about 600 km. The others are placed by their rotation, since each keeps
/// one face to its planet, and are good to a few degrees: enough for their pull on a flyby of the
/// planet, but not for meeting them.
///
/// # References
/// - Montenbruck and Gill, *Satellite Orbits*, 3.3.2.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct MoonOrbit(Theory);

#[derive(Clone, Copy, Debug, PartialEq)]
enum Theory {
    Lunar,
    Synchronous(Synchronous),
}

impl MoonOrbit {
    /// The orbit of `moon`, one of [`Body::moons`].
    ///
    /// # Errors
    /// For any other body.
    pub fn of(moon: Body) -> Result<Self> {
        let planet = moon.planet().ok_or_else(|| Error::MissingBody {
            body: moon.name,
            ephemeris: "the table of moons".to_owned(),
        })?;
        if moon.naif_id == Body::MOON.naif_id {
            return Ok(Self(Theory::Lunar));
        }
        let rate = moon.orientation.spin_rate();
        // From JPL's osculating elements half a day before J2000. The other orbits are rounder.
        let [eccentricity, anomaly] = match moon.name {
            "Titan" => [0.028_591, 152.116_f64],
            "Iapetus" => [0.027_972, 205.580],
            _ => [0.0; 2],
        };
        Ok(Self(Theory::Synchronous(Synchronous {
            orientation: moon.orientation,
            radius: ((planet.mu + moon.mu) / (rate * rate)).cbrt(),
            ellipse: [eccentricity, anomaly.to_radians() + rate * 0.5 * DAY],
        })))
    }
}

/// A moon that keeps one face to its planet.
#[derive(Clone, Copy, Debug, PartialEq)]
struct Synchronous {
    orientation: Orientation,
    radius: f64,
    /// The eccentricity, and the mean anomaly at J2000, where they matter.
    ellipse: [f64; 2],
}

impl Formula for Synchronous {
    #[inline(always)]
    fn evaluate<R: Real>(&self, time: R) -> State<Vec3<R>> {
        let ([time], [e, anomaly]) = (Dual::variables([time]), self.ellipse);
        let [inwards, behind, _] = self.orientation.axes(time);
        let (sin, cos) = (time * self.orientation.spin_rate() + anomaly).sin_cos();
        motion(inwards * ((cos * e - 1.0) * self.radius) - behind * (sin * (2.0 * e * self.radius)))
    }
}

#[inline(always)]
fn motion<R: Real>(Vec3 { x, y, z }: Vec3<Dual<R, 1>>) -> State<Vec3<R>> {
    State {
        r: Vec3::new(x.value, y.value, z.value),
        v: Vec3::new(x.partials[0], y.partials[0], z.partials[0]),
    }
}

/// An amplitude, and the multiples of l, l′, F and D in its argument.
type Term = (f64, [i8; 4]);

/// Degrees at J2000, and a century: the anomalies of the Moon and Sun, the Moon's distance from
/// its node, and its elongation.
const ARGUMENTS: [[f64; 2]; 4] = [
    [134.96292, 477198.86753],
    [357.52543, 35999.04944],
    [93.27283, 483202.01873],
    [297.85027, 445267.11135],
];
/// From the equinox of J2000.
const MEAN_LONGITUDE: [f64; 2] = [218.31617, 481267.88088 - 1.3972];

/// Sines, in arcseconds.
#[rustfmt::skip]
const LONGITUDE: [Term; 14] = [
    (22640., [1, 0, 0, 0]), (769., [2, 0, 0, 0]), (-4586., [1, 0, 0, -2]), (2370., [0, 0, 0, 2]),
    (-668., [0, 1, 0, 0]), (-412., [0, 0, 2, 0]), (-212., [2, 0, 0, -2]), (-206., [1, 1, 0, -2]),
    (192., [1, 0, 0, 2]), (-165., [0, 1, 0, -2]), (148., [1, -1, 0, 0]), (-125., [0, 0, 0, 1]),
    (-110., [1, 1, 0, 0]), (-55., [0, 0, 2, -2]),
];
const LATITUDE_ARGUMENT: [Term; 2] = [(412., [0, 0, 2, 0]), (541., [0, 1, 0, 0])];
#[rustfmt::skip]
const LATITUDE: [Term; 7] = [
    (-526., [0, 0, 1, -2]), (44., [1, 0, 1, -2]), (-31., [-1, 0, 1, -2]), (-25., [-2, 0, 1, 0]),
    (-23., [0, 1, 1, -2]), (21., [-1, 0, 1, 0]), (11., [0, -1, 1, -2]),
];
/// Cosines, in km.
#[rustfmt::skip]
const DISTANCE: [Term; 9] = [
    (385000., [0, 0, 0, 0]), (-20905., [1, 0, 0, 0]), (-3699., [-1, 0, 0, 2]),
    (-2956., [0, 0, 0, 2]), (-570., [2, 0, 0, 0]), (246., [2, 0, 0, -2]), (-205., [0, 1, 0, -2]),
    (-171., [1, 0, 0, 2]), (-152., [1, 1, 0, -2]),
];

fn lunar_position<R: Real>(centuries: R) -> Vec3<R> {
    const ARCSECOND: f64 = (1.0_f64 / 3600.0).to_radians();
    let angle = |[start, rate]: [f64; 2]| centuries * rate.to_radians() + start.to_radians();
    let (arguments, zero) = (ARGUMENTS.map(angle), centuries.constant(0.0));
    let sums = |terms: &[Term]| {
        terms.iter().fold((zero, zero), |sums, &(size, multiples)| {
            let parts = arguments.iter().zip(multiples);
            let phase = parts.fold(zero, |sum, (&a, n)| sum + a * f64::from(n));
            let (sin, cos) = phase.sin_cos();
            (sums.0 + sin * size, sums.1 + cos * size)
        })
    };
    let lead = sums(&LONGITUDE).0 * ARCSECOND;
    let from_node = arguments[2] + lead + sums(&LATITUDE_ARGUMENT).0 * ARCSECOND;
    let latitude = (from_node.sin_cos().0 * 18520.0 + sums(&LATITUDE).0) * ARCSECOND;
    let ((y, x), (z, level)) = ((angle(MEAN_LONGITUDE) + lead).sin_cos(), latitude.sin_cos());
    Vec3::new(x * level, y * level, z) * sums(&DISTANCE).1
}

impl Ephemeris for MoonOrbit {
    fn span(&self) -> Span {
        Span {
            start: -2.0 * JULIAN_CENTURY,
            end: 2.0 * JULIAN_CENTURY,
        }
    }

    fn state_unchecked(&self, time: f64) -> State {
        State::from(match self.0 {
            Theory::Lunar => motion(lunar_position(Dual::variables([time])[0] / JULIAN_CENTURY)),
            Theory::Synchronous(orbit) => orbit.evaluate(time),
        })
    }

    fn states_unchecked(&self, times: &[f64], out: &mut [State]) {
        match &self.0 {
            Theory::Synchronous(orbit) => dispatch(Batch(orbit, times, out)),
            Theory::Lunar => {
                for (state, &time) in out.iter_mut().zip(times) {
                    *state = self.state_unchecked(time);
                }
            }
        }
    }
}
