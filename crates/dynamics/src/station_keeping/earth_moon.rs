//! The forces near the Lagrange points of Earth and the Moon.

use periapse_astro_core::ephemeris::{Ephemeris, MeanElements};
use periapse_astro_core::simd::{Real, Vec3};
use periapse_astro_core::time::Span;
use periapse_astro_core::{Body, State, Vector3, check};

use super::lunar_orbit::{LunarOrbit, Place, START};
use crate::Result;
use crate::force::{Force, GravityField, Harmonics, Point, SolarWind, ThirdBodies, pull};
use crate::three_body::{Cr3bp, Lagrange};

/// The Moon's share of the mass.
const MASS_RATIO: f64 = Body::MOON.mu / (Body::EARTH.mu + Body::MOON.mu);

/// The Sun about the barycentre of Earth and the Moon.
#[derive(Clone, Debug)]
struct SunPath(MeanElements);

impl SunPath {
    fn new() -> Result<Self> {
        Ok(Self(MeanElements::jpl_1800_2050(Body::EARTH)?))
    }
}

impl Ephemeris for SunPath {
    fn span(&self) -> Span {
        self.0.span()
    }

    fn state_unchecked(&self, time: f64) -> State {
        let State { r, v } = self.0.state_unchecked(time);
        State::new(-r, -v)
    }
}

/// Earth and the Moon on a given orbit, as a [`Force`] about their barycentre, in ecliptic axes.
///
/// The Lagrange points keep their shape with the two bodies, and so are true paths while the orbit
/// is a fixed ellipse. The orbit precesses at the Moon's mean rates, but does not otherwise answer to
/// the Sun.
///
/// # Errors
/// Only [`Self::eccentricity`] and [`Self::disturbance`] refuse any input. The other methods that
/// return a `Result` succeed: bad settings of the wind are found when it is used.
#[derive(Clone, Debug)]
pub struct EarthMoon {
    orbit: LunarOrbit,
    /// Of Earth, then of the Moon.
    fields: [Option<Harmonics>; 2],
    wind: Option<SolarWind>,
    sun: Option<(SunPath, ThirdBodies)>,
}

impl EarthMoon {
    /// When the Moon first passes its mean perigee after J2000, in TDB seconds.
    pub const START: f64 = START;
    /// The Moon's mean motion, rad/s: the unit of frequency of the three-body problem.
    pub const MEAN_MOTION: f64 = LunarOrbit::MEAN_MOTION;

    /// Two point masses on the Moon's mean orbit: eccentric, inclined and precessing.
    pub fn point_masses() -> Self {
        Self {
            orbit: LunarOrbit::MEAN,
            fields: [None, None],
            wind: None,
            sun: None,
        }
    }

    /// Sets the eccentricity, which is 0.0549 at first.
    ///
    /// # Errors
    /// If it is outside [0, 0.5].
    pub fn eccentricity(mut self, eccentricity: f64) -> Result<Self> {
        let holds = (0.0..=0.5).contains(&eccentricity);
        self.orbit.eccentricity = check::that(
            holds,
            "the Moon's eccentricity",
            eccentricity,
            "from 0 to 0.5",
        )?;
        Ok(self)
    }

    /// Sets whether the perigee and the node turn. The Sun causes that, so a system with no Sun at
    /// all has it off.
    #[must_use]
    pub fn precession(mut self, precesses: bool) -> Self {
        self.orbit.precesses = precesses;
        self
    }

    /// Adds the harmonics of degree two of both bodies, from EGM2008 and GRGM660PRIM.
    pub fn degree_two(self) -> Result<Self> {
        let earth = GravityField::of_degree_two(Body::EARTH, [2.439_383_6e-6, -1.400_273_7e-6]);
        // Scaled from the field's radius of 1738 km to the Moon's mean one.
        let moon = GravityField::of_degree_two(Body::MOON, [3.469_489_4e-5, 0.0]);
        self.earth_field(&earth)?.moon_field(&moon)
    }

    /// Gives Earth all the harmonics of `field`, in place of any that it has.
    pub fn earth_field(mut self, field: &GravityField) -> Result<Self> {
        self.fields[0] = Some(Harmonics::new(
            field,
            field.degree(),
            Body::EARTH.orientation,
        )?);
        Ok(self)
    }

    /// Gives the Moon all the harmonics of `field`, in place of any that it has.
    pub fn moon_field(mut self, field: &GravityField) -> Result<Self> {
        self.fields[1] = Some(Harmonics::new(
            field,
            field.degree(),
            Body::MOON.orientation,
        )?);
        Ok(self)
    }

    /// Adds `wind`, blowing from where the Sun is.
    pub fn solar_wind(mut self, wind: SolarWind) -> Result<Self> {
        self.wind = Some(wind.sun(SunPath::new()?));
        Ok(self)
    }

    /// Adds the Sun's tide on the craft.
    pub fn sun(mut self) -> Result<Self> {
        let path = SunPath::new()?;
        self.sun = Some((path.clone(), ThirdBodies::new().with(Body::SUN.mu, path)));
        Ok(self)
    }

    /// Earth and the Moon, each with its state at `time`.
    pub fn bodies(&self, time: f64) -> [(Body, State); 2] {
        let State { r, v } = self.place(1.0, 0.0).state_unchecked(time);
        [(Body::EARTH, -MASS_RATIO), (Body::MOON, 1.0 - MASS_RATIO)]
            .map(|(body, share)| (body, State::new(r * share, v * share)))
    }

    /// The path of `point`.
    pub fn lagrange_point(&self, point: Lagrange) -> Result<impl Ephemeris + use<>> {
        self.station(point)
    }

    /// The acceleration that the thrust must cancel to hold `mass` kg exactly at `point`, km/s².
    ///
    /// # Errors
    /// If the mass is not positive, the time is not finite, or the wind or the Sun's tide fails
    /// [`Force::check`] at that time.
    pub fn disturbance(&self, point: Lagrange, time: f64, mass: f64) -> Result<Vector3<f64>> {
        self.check(Span {
            start: time,
            end: time,
        })?;
        check::finite("the time", time)?;
        check::positive("the mass", mass)?;
        Ok(self
            .surroundings(&self.station(point)?, time, mass)
            .disturbance)
    }

    fn place(&self, x: f64, y: f64) -> Place {
        let orbit = self.orbit;
        Place { orbit, x, y }
    }

    pub(super) fn station(&self, point: Lagrange) -> Result<Place> {
        let [x, y, ..] = Cr3bp::new(MASS_RATIO)?.lagrange_point(point);
        Ok(self.place(x, y))
    }

    pub(super) fn surroundings(&self, station: &Place, time: f64, mass: f64) -> Surroundings {
        let (State { r, v }, acceleration) = station.motion(time);
        let line = self.place(1.0, 0.0).position(time);
        let pull = self.acceleration_with(line, &Point::new(time, r.into(), v.into(), mass));
        let line = Vector3::from(line);
        let to_sun = self
            .sun
            .as_ref()
            .map(|(path, _)| path.state_unchecked(time).r);
        let scaled = |to_sun: Vector3<f64>| to_sun * (Body::SUN.mu / to_sun.norm().powi(5)).sqrt();
        Surroundings {
            disturbance: Vector3::from(pull) - acceleration,
            from_bodies: [r + line * MASS_RATIO, r - line * (1.0 - MASS_RATIO)],
            tide: to_sun.map(scaled).unwrap_or_default(),
        }
    }

    /// `line` runs from Earth to the Moon.
    #[inline(always)]
    fn acceleration_with<R: Real>(&self, line: Vec3<R>, at: &Point<R>) -> Vec3<R> {
        let tide = self.sun.as_ref().map(|(_, tide)| tide);
        let mut sum = (&self.wind, tide).acceleration(at);
        let bodies = [
            (Body::EARTH.mu, -MASS_RATIO),
            (Body::MOON.mu, 1.0 - MASS_RATIO),
        ];
        for ((mu, share), field) in bodies.into_iter().zip(&self.fields) {
            let r = at.r - line * at.time.constant(share);
            sum = sum + pull(mu, r) + field.acceleration(&Point { r, ..*at });
        }
        sum
    }
}

/// What acts at and about a Lagrange point, at one time.
#[derive(Clone, Copy, Debug)]
pub(super) struct Surroundings {
    pub disturbance: Vector3<f64>,
    /// The point's offsets from Earth and from the Moon.
    pub from_bodies: [Vector3<f64>; 2],
    /// Towards the Sun, of length √(μ/d³); zero without the Sun.
    pub tide: Vector3<f64>,
}

impl Force for EarthMoon {
    #[inline(always)]
    fn acceleration<R: Real>(&self, at: &Point<R>) -> Vec3<R> {
        self.acceleration_with(self.place(1.0, 0.0).position(at.time), at)
    }

    fn check(&self, span: Span) -> Result<()> {
        (&self.wind, self.sun.as_ref().map(|(_, tide)| tide)).check(span)
    }
}
