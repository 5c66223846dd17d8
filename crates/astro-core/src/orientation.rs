//! How a body is turned in space.

use std::f64::consts::FRAC_PI_2;

use nalgebra::Vector3;

use crate::constants::{DAY, JULIAN_CENTURY};
use crate::frame::{OBLIQUITY_J2000, perifocal_axes};
use crate::simd::{Real, Vec3};

/// The circling of a pole, in degrees.
#[derive(Debug, PartialEq)]
pub(crate) struct Wobble {
    /// An angle at J2000, and its rate a century.
    angle: [f64; 2],
    /// For each multiple of the angle: the sine in the right ascension, the cosine in the
    /// declination, and the sine in the meridian.
    terms: &'static [[f64; 3]],
}

pub(crate) const MOON_WOBBLE: Wobble = Wobble {
    angle: [125.045, -1935.5364525],
    terms: &[[-3.8787, 1.5419, 3.5610], [-0.1204, 0.0239, 0.1208]],
};

pub(crate) const NEPTUNE_WOBBLE: Wobble = Wobble {
    angle: [357.85, 52.316],
    terms: &[[0.70, -0.51, -0.48]],
};

#[expect(clippy::approx_constant, reason = "6.28 degrees is not 2π")]
pub(crate) const TRITON_WOBBLE: Wobble = Wobble {
    angle: [177.85, 52.316],
    terms: &[
        [-32.35, 22.55, 22.25],
        [-6.28, 2.10, 6.73],
        [-2.08, 0.55, 2.05],
        [-0.74, 0.16, 0.74],
        [-0.28, 0.05, 0.28],
    ],
};

/// A body's pole and prime meridian over time, in the ecliptic axes of J2000 unless changed.
///
/// Of the IAU's periodic terms, only the large ones of the Moon, Neptune and Triton are kept.
///
/// # References
/// - Archinal et al. (2018), "Report of the IAU Working Group on Cartographic Coordinates and
///   Rotational Elements: 2015".
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Orientation {
    /// Right ascension and declination of the pole, and the meridian's angle from the node: each
    /// at J2000, and its rate a second.
    angles: [[f64; 2]; 3],
    wobble: Option<&'static Wobble>,
    ecliptic: bool,
}

impl Orientation {
    /// From the IAU's six numbers, in degrees: the pole's right ascension and its rate a century,
    /// its declination and rate a century, and the prime meridian and its rate a day.
    pub const fn iau([ra, ra_rate, dec, dec_rate, meridian, spin]: [f64; 6]) -> Self {
        Self {
            angles: [
                [ra.to_radians(), ra_rate.to_radians() / JULIAN_CENTURY],
                [dec.to_radians(), dec_rate.to_radians() / JULIAN_CENTURY],
                [meridian.to_radians(), spin.to_radians() / DAY],
            ],
            wobble: None,
            ecliptic: true,
        }
    }

    /// A body that spins at `rate` about the z axis, with its meridian `angle` past x at time 0.
    pub const fn about_z(angle: f64, rate: f64) -> Self {
        Self {
            angles: [[-FRAC_PI_2, 0.0], [FRAC_PI_2, 0.0], [angle, rate]],
            wobble: None,
            ecliptic: false,
        }
    }

    pub(crate) const fn with(mut self, wobble: &'static Wobble) -> Self {
        self.wobble = Some(wobble);
        self
    }

    /// The same motion, given in the equatorial axes of J2000.
    #[must_use]
    pub const fn in_equatorial_axes(mut self) -> Self {
        self.ecliptic = false;
        self
    }

    /// The rate of turning about the pole, rad/s; negative for a retrograde body.
    pub const fn spin_rate(&self) -> f64 {
        self.angles[2][1]
    }

    /// The unit vector along the pole at `time`, in TDB seconds past J2000.
    pub fn pole(&self, time: f64) -> Vector3<f64> {
        self.axes(time)[2].into()
    }

    /// The body's own axes at `time`: to the prime meridian, 90° east of it, and the pole.
    #[inline(always)]
    pub fn axes<R: Real>(&self, time: R) -> [Vec3<R>; 3] {
        let mut angles = [time; 3];
        for (angle, [start, rate]) in angles.iter_mut().zip(self.angles) {
            *angle = time * rate + start;
        }
        let [mut ra, mut dec, mut meridian] = angles;
        if let Some(Wobble {
            angle: [start, rate],
            terms,
        }) = self.wobble
        {
            let angle = time * (rate.to_radians() / JULIAN_CENTURY) + start.to_radians();
            for (multiple, term) in (1..).zip(*terms) {
                let (sin, cos) = (angle * f64::from(multiple)).sin_cos();
                ra = ra + sin * term[0].to_radians();
                dec = dec + cos * term[1].to_radians();
                meridian = meridian + sin * term[2].to_radians();
            }
        }
        let (mut x, mut y) = perifocal_axes(-dec + FRAC_PI_2, ra + FRAC_PI_2, meridian);
        if self.ecliptic {
            let (sin, cos) = OBLIQUITY_J2000.sin_cos();
            for axis in [&mut x, &mut y] {
                (axis.y, axis.z) = (axis.y * cos + axis.z * sin, axis.z * cos - axis.y * sin);
            }
        }
        [x, y, x.cross(y)]
    }
}
