//! Drag in an atmosphere that turns with its planet.

use periapse_astro_core::simd::{Real, Vec3};
use periapse_astro_core::time::Span;
use periapse_astro_core::{Body, Vector3, check};

use super::gravity::unit_or_zero;
use super::{Atmosphere, Force, KM_PER_METRE, Point};
use crate::Result;

/// Drag about the body at the origin. Altitude is measured along the radius from its ellipsoid.
///
/// # References
/// - Woods (2018), eq. 3.6, with the velocity relative to the air.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Drag<A> {
    atmosphere: A,
    area_m2: f64,
    coefficient: f64,
    radius: f64,
    polar_radius: f64,
    pole: Vector3<f64>,
    spin_rate: f64,
}

impl<A: Atmosphere> Drag<A> {
    /// A craft of this area and drag coefficient in the `atmosphere` of `body`, which turns about
    /// its pole of J2000, in ecliptic axes.
    pub fn new(body: Body, atmosphere: A, area_m2: f64, coefficient: f64) -> Self {
        Self {
            atmosphere,
            area_m2,
            coefficient,
            radius: body.radius,
            polar_radius: body.polar_radius,
            pole: body.orientation.pole(0.0),
            spin_rate: body.orientation.spin_rate(),
        }
    }

    /// Sets the direction of the pole.
    #[must_use]
    pub fn pole(self, pole: Vector3<f64>) -> Self {
        Self {
            pole: unit_or_zero(pole),
            ..self
        }
    }
}

impl<A: Atmosphere> Force for Drag<A> {
    #[inline(always)]
    fn acceleration<R: Real>(&self, at: &Point<R>) -> Vec3<R> {
        let pole = Vec3::constant(at.time, &self.pole);
        let square = at.r.norm_squared();
        let bulge = (self.radius / self.polar_radius).powi(2) - 1.0;
        let ground = (at.r.dot(pole).square() / square * bulge + 1.0)
            .sqrt()
            .recip()
            * self.radius;
        let density = self.atmosphere.density_kg_m3(square.sqrt() - ground);
        let through_air = at.v - pole.cross(at.r) * at.time.constant(self.spin_rate);
        let speed = through_air.norm_squared().max(f64::MIN_POSITIVE).sqrt();
        let scale = -0.5 * self.coefficient * self.area_m2 / KM_PER_METRE;
        through_air * (density * speed * scale / at.mass)
    }

    fn check(&self, _: Span) -> Result<()> {
        check::non_negative("the drag area", self.area_m2)?;
        check::non_negative("the drag coefficient", self.coefficient)?;
        check::positive("the equatorial radius", self.radius)?;
        check::positive("the polar radius", self.polar_radius)?;
        check::length("the length of the pole", &self.pole)?;
        Ok(())
    }
}
