//! Coordinates in which a change of orbit stays nearly linear over many revolutions.

use std::f64::consts::TAU;

use nalgebra::{Matrix6, Vector6};
use periapse_astro_core::conic::{Equinoctial, mean_from_true, true_from_mean};
use periapse_astro_core::simd::{Dual, Real, Vec3};
use periapse_astro_core::{State, check};

use crate::Result;
use crate::gtoc8::model::rules::MU;

/// The logarithm of the semi-major axis, the equinoctial f, g, h and k, and the mean longitude.
pub type Elements = Vector6<f64>;

pub const LOG_AXIS: usize = 0;
pub const LONGITUDE: usize = 5;

pub fn from_state(state: &State) -> Result<Elements> {
    let orbit = Equinoctial::from_state(MU, state)?;
    let (eccentricity, perigee) = (orbit.f.hypot(orbit.g), orbit.g.atan2(orbit.f));
    let axis = orbit.semi_latus_rectum / (1.0 - eccentricity * eccentricity);
    let longitude = perigee + mean_from_true(orbit.true_longitude - perigee, eccentricity)?;
    Ok([axis.ln(), orbit.f, orbit.g, orbit.h, orbit.k, longitude].into())
}

pub fn to_state(elements: &Elements) -> Result<State> {
    Ok(state_of((*elements).into(), eccentric_longitude(elements)?).into())
}

/// The root F of Kepler's equation, λ = F − f sin F + g cos F.
fn eccentric_longitude(elements: &Elements) -> Result<f64> {
    let [_, f, g, _, _, longitude]: [f64; 6] = (*elements).into();
    let (e, perigee) = (f.hypot(g), g.atan2(f));
    check::that(e < 1.0, "the eccentricity", e, "below one")?;
    let (sin, cos) = true_from_mean(longitude - perigee, e)?.sin_cos();
    Ok(perigee + ((1.0 - e * e).sqrt() * sin).atan2(e + cos))
}

/// The state, given the `root` of Kepler's equation. One Newton step from there gives F its
/// derivatives.
fn state_of<R: Real>([log_axis, f, g, h, k, longitude]: [R; 6], root: f64) -> State<Vec3<R>> {
    let (sin, cos) = root.sin_cos();
    let residual = longitude + f * sin - g * cos - root;
    let residual = residual - (residual / TAU).nearest_integer() * TAU;
    let (sin, cos) = (residual / (-f * cos - g * sin + 1.0) + root).sin_cos();

    let b = ((-f * f - g * g + 1.0).sqrt() + 1.0).recip();
    let (xx, xy, yy) = (-g * g * b + 1.0, f * g * b, -f * f * b + 1.0);
    let (axis, scale) = (log_axis.exp(), (h * h + k * k + 1.0).recip());
    let speed = (axis.recip() * MU).sqrt() / (-f * cos - g * sin + 1.0);
    let first = Vec3::new(h * h - k * k + 1.0, h * k * 2.0, k * -2.0) * scale;
    let second = Vec3::new(h * k * 2.0, k * k - h * h + 1.0, h * 2.0) * scale;
    State {
        r: (first * (xx * cos + xy * sin - f) + second * (yy * sin + xy * cos - g)) * axis,
        v: (first * (xy * cos - xx * sin) + second * (yy * cos - xy * sin)) * speed,
    }
}

/// `to - from`, the short way round.
pub fn difference(to: &Elements, from: &Elements) -> Elements {
    let mut difference = to - from;
    difference[LONGITUDE] -= TAU * (difference[LONGITUDE] / TAU).round();
    difference
}

pub fn mean_motion(elements: &Elements) -> f64 {
    MU.sqrt() * (-1.5 * elements[LOG_AXIS]).exp()
}

/// The derivatives of position and velocity by the elements, and their inverse.
pub struct Jacobians {
    pub of_state: Matrix6<f64>,
    pub of_elements: Matrix6<f64>,
}

impl Jacobians {
    pub fn at(elements: &Elements) -> Result<Self> {
        let variables = Dual::<f64, 6>::variables((*elements).into());
        let State { r, v } = state_of(variables, eccentric_longitude(elements)?);
        let rows = [r.x, r.y, r.z, v.x, v.y, v.z];
        let of_state = Matrix6::from_fn(|row, column| rows[row].partials[column]);
        let singular = || crate::Error::Point("an orbit has collapsed to a line".to_owned());
        Ok(Self {
            of_state,
            of_elements: of_state.try_inverse().ok_or_else(singular)?,
        })
    }
}
