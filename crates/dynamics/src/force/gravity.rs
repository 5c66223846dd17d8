//! The central body's gravity in closed form.

use periapse_astro_core::constants::SPEED_OF_LIGHT;
use periapse_astro_core::simd::{Real, Vec3};
use periapse_astro_core::time::Span;
use periapse_astro_core::{Body, Vector3, check};

use super::{Force, Point};
use crate::Result;

/// The pull of a point mass on something at `offset` from it.
#[inline(always)]
pub(crate) fn pull<R: Real>(mu: f64, offset: Vec3<R>) -> Vec3<R> {
    let square = offset.norm_squared();
    offset * (square.constant(-mu) / (square * square.sqrt()))
}

/// A point mass at the origin.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct PointMass {
    mu: f64,
}

impl PointMass {
    /// A mass of gravitational parameter `mu`.
    pub const fn new(mu: f64) -> Self {
        Self { mu }
    }

    /// `body`, without its moons.
    pub const fn of(body: Body) -> Self {
        Self::new(body.mu)
    }
}

impl Force for PointMass {
    #[inline(always)]
    fn acceleration<R: Real>(&self, at: &Point<R>) -> Vec3<R> {
        pull(self.mu, at.r)
    }

    fn check(&self, _: Span) -> Result<()> {
        check::positive("mu", self.mu)?;
        Ok(())
    }
}

/// The oblateness of the body at the origin, to be added to its [`PointMass`].
///
/// # References
/// - Woods (2018), eqs. 3.7-3.10, about any pole.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct J2 {
    /// 3/2 J₂ μ R².
    strength: f64,
    pole: Vector3<f64>,
}

impl J2 {
    /// The coefficient `j2`, referred to `radius`, of a body whose pole is the z axis.
    pub fn new(mu: f64, radius: f64, j2: f64) -> Self {
        Self {
            strength: 1.5 * j2 * mu * radius * radius,
            pole: Vector3::z(),
        }
    }

    /// That of `body`, about its pole of J2000, in ecliptic axes.
    pub fn of(body: Body) -> Self {
        Self::new(body.mu, body.radius, body.j2).pole(body.orientation.pole(0.0))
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

/// Leaves a useless vector for a later check to refuse.
pub(super) fn unit_or_zero(vector: Vector3<f64>) -> Vector3<f64> {
    vector.try_normalize(0.0).unwrap_or_default()
}

impl Force for J2 {
    #[inline(always)]
    fn acceleration<R: Real>(&self, at: &Point<R>) -> Vec3<R> {
        let pole = Vec3::constant(at.time, &self.pole);
        let (height, inverse_square) = (at.r.dot(pole), at.r.norm_squared().recip());
        let radial = height.square() * inverse_square * 5.0 - 1.0;
        let scale = inverse_square.square() * inverse_square.sqrt() * self.strength;
        at.r.mul_add(radial, pole * (height * -2.0)) * scale
    }

    fn check(&self, _: Span) -> Result<()> {
        check::finite(
            "the product of J2, mu and the squared radius",
            self.strength,
        )?;
        check::length("the length of the pole", &self.pole)?;
        Ok(())
    }
}

/// General relativity's first correction to the [`PointMass`] at the origin.
///
/// # References
/// - IERS Conventions (2010), eq. 10.12, the Schwarzschild term. Woods (2018) misprints it as
///   eq. 3.11.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Relativity(PointMass);

impl Relativity {
    /// That of a mass of gravitational parameter `mu`.
    pub const fn new(mu: f64) -> Self {
        Self(PointMass::new(mu))
    }

    /// That of `body`.
    pub const fn of(body: Body) -> Self {
        Self::new(body.mu)
    }
}

impl Force for Relativity {
    #[inline(always)]
    fn acceleration<R: Real>(&self, at: &Point<R>) -> Vec3<R> {
        let inverse = at.r.norm().recip();
        let radial = inverse * (4.0 * self.0.mu) - at.v.norm_squared();
        let scale = inverse.square() * inverse * (self.0.mu / (SPEED_OF_LIGHT * SPEED_OF_LIGHT));
        at.r.mul_add(radial, at.v * (at.r.dot(at.v) * 4.0)) * scale
    }

    fn check(&self, span: Span) -> Result<()> {
        self.0.check(span)
    }
}
