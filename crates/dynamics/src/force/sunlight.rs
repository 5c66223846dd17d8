//! What streams from the Sun: light and wind.

use std::f64::consts::PI;
use std::fmt;
use std::sync::Arc;

use periapse_astro_core::constants::{AU, SPEED_OF_LIGHT};
use periapse_astro_core::ephemeris::Ephemeris;
use periapse_astro_core::simd::{Mask, Real, Vec3};
use periapse_astro_core::time::Span;
use periapse_astro_core::{Body, State, check};

use super::{Force, KM_PER_METRE, Point, check_covers};
use crate::Result;

/// W/m² at 1 au (IAU 2015, resolution B3).
const IRRADIANCE: f64 = 1361.0;
/// kg (CODATA 2018).
const PROTON_MASS: f64 = 1.672_621_923_69e-27;

/// Where a body is: on a path, or else at the origin.
#[derive(Clone, Default)]
struct Place(Option<Arc<dyn Ephemeris>>);

impl Place {
    /// The state of the craft relative to this place.
    #[inline(always)]
    fn to_craft<R: Real>(&self, at: &Point<R>) -> State<Vec3<R>> {
        let (mut r, mut v) = (at.r, at.v);
        if let Some(path) = &self.0 {
            let body = at.locate(&**path);
            (r, v) = (r - body.r, v - body.v);
        }
        State { r, v }
    }

    fn check(&self, span: Span) -> Result<()> {
        self.0
            .iter()
            .try_for_each(|path| check_covers(path.span(), span))
    }
}

impl fmt::Debug for Place {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(if self.0.is_some() { "OnPath" } else { "Origin" })
    }
}

/// Solar radiation pressure on a sphere, or on a plate that faces the Sun.
///
/// # References
/// - Woods (2018), eq. 3.5, with the mass and the au² that it lacks.
/// - Montenbruck and Gill, *Satellite Orbits*, 3.4.2, for the shadow.
#[derive(Clone, Debug)]
pub struct RadiationPressure {
    area_m2: f64,
    coefficient: f64,
    sun: Place,
    shadows: Vec<(f64, Place)>,
}

impl RadiationPressure {
    /// With the Sun at the origin. `coefficient` is 1 for a black surface and 2 for a mirror.
    pub fn new(area_m2: f64, coefficient: f64) -> Self {
        Self {
            area_m2,
            coefficient,
            sun: Place(None),
            shadows: Vec::new(),
        }
    }

    /// Puts the Sun on `path` about the origin.
    #[must_use]
    pub fn sun(mut self, path: impl Ephemeris + 'static) -> Self {
        self.sun = Place(Some(Arc::new(path)));
        self
    }

    /// Adds the umbra and penumbra of a sphere of this radius at the origin.
    #[must_use]
    pub fn shadow(mut self, radius: f64) -> Self {
        self.shadows.push((radius, Place(None)));
        self
    }

    /// Adds the shadow of a sphere on `path`. Where shadows overlap, their shares multiply.
    #[must_use]
    pub fn shadow_of(mut self, radius: f64, path: impl Ephemeris + 'static) -> Self {
        self.shadows.push((radius, Place(Some(Arc::new(path)))));
        self
    }
}

/// The share of the Sun's disc that shows past a sphere, given the craft's offset from each.
#[inline(always)]
fn visible_share<R: Real>(from_sun: Vec3<R>, from_body: Vec3<R>, radius: f64) -> R {
    let one = from_sun.x.constant(1.0);
    let sun = angular_radius(Body::SUN.radius, from_sun);
    let body = angular_radius(radius, from_body);
    let gap = from_sun
        .cross(from_body)
        .norm()
        .atan2(from_sun.dot(from_body));
    let covers = gap.less(sun + body) & from_body.norm_squared().less(from_sun.norm_squared());
    if !covers.any() {
        return one;
    }
    // Two discs whose common chord is `along` from the Sun's centre, and 2 `across` long.
    let along = ((gap - body) * (gap + body) + sun.square()) / (gap * 2.0);
    let across = (sun.square() - along.square()).max(0.0).sqrt();
    let lens = sun.square() * across.atan2(along) + body.square() * across.atan2(gap - along)
        - gap * across;
    let nested = gap.at_most((sun - body).abs());
    let hidden = R::select(nested, (body / sun).square(), lens / (sun.square() * PI));
    R::select(covers, one - hidden.min(1.0), one)
}

#[inline(always)]
fn angular_radius<R: Real>(radius: f64, offset: Vec3<R>) -> R {
    let tangent = (offset.norm_squared() - radius * radius)
        .max(f64::MIN_POSITIVE)
        .sqrt();
    tangent.constant(radius).atan2(tangent)
}

impl Force for RadiationPressure {
    #[inline(always)]
    fn acceleration<R: Real>(&self, at: &Point<R>) -> Vec3<R> {
        let pascals = IRRADIANCE * KM_PER_METRE / SPEED_OF_LIGHT;
        let at_one_au = pascals * self.area_m2 * self.coefficient * KM_PER_METRE;
        let from_sun = self.sun.to_craft(at).r;
        let square = from_sun.norm_squared();
        let mut scale = square.constant(at_one_au * AU * AU) / (square * square.sqrt() * at.mass);
        for (radius, place) in &self.shadows {
            scale = scale * visible_share(from_sun, place.to_craft(at).r, *radius);
        }
        from_sun * scale
    }

    fn check(&self, span: Span) -> Result<()> {
        check::non_negative("the sunlit area", self.area_m2)?;
        check::non_negative("the radiation coefficient", self.coefficient)?;
        for (radius, place) in &self.shadows {
            check::positive("the radius of a shadow", *radius)?;
            let apart = place.0.is_some() || self.sun.0.is_some();
            let rule = "cast by a body other than the Sun: give the Sun's path";
            check::that(apart, "the shadow at the origin", *radius, rule)?;
            place.check(span)?;
        }
        self.sun.check(span)
    }
}

/// The pressure of the solar wind, ρv², on a craft that absorbs it. The wind blows straight out
/// at one speed, so it thins as the square of the distance.
///
/// # References
/// - Alonso Zotes (2011), eq. 5.
#[derive(Clone, Debug)]
pub struct SolarWind {
    area_m2: f64,
    protons_per_cm3: f64,
    speed: f64,
    sun: Place,
}

impl SolarWind {
    /// A quiet wind of 5 protons a cm³ at 1 au and 400 km/s, from a Sun at the origin.
    pub fn new(area_m2: f64) -> Self {
        Self {
            area_m2,
            protons_per_cm3: 5.0,
            speed: 400.0,
            sun: Place(None),
        }
    }

    /// Sets the density at 1 au, and the speed in km/s.
    #[must_use]
    pub fn wind(self, protons_per_cm3: f64, speed: f64) -> Self {
        Self {
            protons_per_cm3,
            speed,
            ..self
        }
    }

    /// Puts the Sun on `path` about the origin.
    #[must_use]
    pub fn sun(self, path: impl Ephemeris + 'static) -> Self {
        let sun = Place(Some(Arc::new(path)));
        Self { sun, ..self }
    }
}

impl Force for SolarWind {
    #[inline(always)]
    fn acceleration<R: Real>(&self, at: &Point<R>) -> Vec3<R> {
        let kg_per_m3 = self.protons_per_cm3 * 1e6 * PROTON_MASS;
        let kg_per_km = kg_per_m3 * self.area_m2 / KM_PER_METRE;
        let State { r, v } = self.sun.to_craft(at);
        let inverse = r.norm().recip();
        let wind = r * (inverse * self.speed) - v;
        wind * (wind.norm() * (inverse * AU).square() * kg_per_km / at.mass)
    }

    fn check(&self, span: Span) -> Result<()> {
        check::non_negative("the area in the solar wind", self.area_m2)?;
        check::non_negative("the density of the solar wind", self.protons_per_cm3)?;
        check::positive("the speed of the solar wind", self.speed)?;
        self.sun.check(span)
    }
}
