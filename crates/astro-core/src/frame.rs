//! Reference frames.
//!
//! A function named after a frame returns a matrix whose columns are that frame's axes: multiply
//! by it to leave the frame, and by its transpose to enter it.

use std::f64::consts::TAU;

use nalgebra::{Matrix3, Rotation3, Vector3};

use crate::simd::{Real, Vec3};
use crate::{Result, State, check};

/// Obliquity of the ecliptic at J2000: 84381.448″ (IAU 1976), which defines SPICE's `ECLIPJ2000`.
pub const OBLIQUITY_J2000: f64 = (84_381.448_f64 / 3600.0).to_radians();

/// A vector in the equatorial axes of J2000, given in the ecliptic ones.
pub fn ecliptic_to_equatorial(vector: &Vector3<f64>) -> Vector3<f64> {
    Rotation3::from_axis_angle(&Vector3::x_axis(), OBLIQUITY_J2000) * vector
}

/// A vector in the ecliptic axes of J2000, given in the equatorial ones.
pub fn equatorial_to_ecliptic(vector: &Vector3<f64>) -> Vector3<f64> {
    Rotation3::from_axis_angle(&Vector3::x_axis(), -OBLIQUITY_J2000) * vector
}

/// The unit vector at a right ascension and declination.
pub fn direction(right_ascension: f64, declination: f64) -> Vector3<f64> {
    let (sin_ra, cos_ra) = right_ascension.sin_cos();
    let (sin_dec, cos_dec) = declination.sin_cos();
    Vector3::new(cos_dec * cos_ra, cos_dec * sin_ra, sin_dec)
}

/// Right ascension, in [0, 2π) and zero at the poles, and declination of a vector, in the vector's
/// own axes. The built-in ephemerides are ecliptic: see [`ecliptic_to_equatorial`].
///
/// # Errors
/// If the vector is zero or not finite.
pub fn right_ascension_declination(vector: &Vector3<f64>) -> Result<(f64, f64)> {
    check::length("the length of the vector", vector)?;
    let in_plane = vector.x.hypot(vector.y);
    let right_ascension = if in_plane > 0.0 {
        wrap_angle(vector.y.atan2(vector.x))
    } else {
        0.0
    };
    Ok((right_ascension, vector.z.atan2(in_plane)))
}

/// The perifocal frame: towards periapsis, a quarter turn ahead of it, and the orbit's normal.
pub fn perifocal(inclination: f64, node: f64, argument_of_periapsis: f64) -> Matrix3<f64> {
    let (p, q) = perifocal_axes(inclination, node, argument_of_periapsis);
    Matrix3::from_columns(&[p.into(), q.into(), p.cross(q).into()])
}

/// The RSW frame: radial, along the track, and the orbit's normal.
///
/// # Errors
/// If the state is not finite, or has no angular momentum.
pub fn rsw(state: &State) -> Result<Matrix3<f64>> {
    orbit_normal(state)?;
    let axes = generic::rsw(state.r.into(), state.v.into());
    Ok(Matrix3::from_columns(&axes.map(Vector3::from)))
}

/// The NTW frame: outwards across the velocity, along the velocity, and the orbit's normal.
///
/// # Errors
/// As [`rsw`].
pub fn ntw(state: &State) -> Result<Matrix3<f64>> {
    orbit_normal(state)?;
    let axes = generic::ntw(state.r.into(), state.v.into());
    Ok(Matrix3::from_columns(&axes.map(Vector3::from)))
}

/// Unchecked formulas over any [`Real`]. Bad input gives NaN in its own lane.
pub mod generic {
    use crate::simd::{Real, Vec3};

    /// The columns of [`rsw`](super::rsw).
    #[inline(always)]
    pub fn rsw<R: Real>(r: Vec3<R>, v: Vec3<R>) -> [Vec3<R>; 3] {
        let (radial, normal) = (r.unit(), r.cross(v).unit());
        [radial, normal.cross(radial), normal]
    }

    /// The columns of [`ntw`](super::ntw).
    #[inline(always)]
    pub fn ntw<R: Real>(r: Vec3<R>, v: Vec3<R>) -> [Vec3<R>; 3] {
        let (tangent, normal) = (v.unit(), r.cross(v).unit());
        [tangent.cross(normal), tangent, normal]
    }
}

pub(crate) fn orbit_normal(state: &State) -> Result<Vector3<f64>> {
    state.check()?;
    let momentum = state.r.cross(&state.v);
    Ok(momentum / check::length("the angular momentum", &momentum)?)
}

#[inline(always)]
pub(crate) fn perifocal_axes<R: Real>(inclination: R, node: R, argument: R) -> (Vec3<R>, Vec3<R>) {
    let (sin_i, cos_i) = inclination.sin_cos();
    let (sin_node, cos_node) = node.sin_cos();
    let (sin_argument, cos_argument) = argument.sin_cos();
    let to_node = Vec3::new(cos_node, sin_node, node.constant(0.0));
    let ahead = Vec3::new(-sin_node * cos_i, cos_node * cos_i, sin_i);
    (
        to_node.mul_add(cos_argument, ahead * sin_argument),
        ahead.mul_add(cos_argument, to_node * -sin_argument),
    )
}

/// The same angle in [0, 2π).
pub(crate) fn wrap_angle(angle: f64) -> f64 {
    // A tiny negative angle rounds up to a whole turn.
    let wrapped = angle.rem_euclid(TAU);
    if wrapped < TAU { wrapped.abs() } else { 0.0 }
}
