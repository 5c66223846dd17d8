//! Coordinates in which a change of orbit stays nearly linear over many revolutions.

use nalgebra::{Matrix6, Vector6};
use periapse_astro_core::State;
use periapse_astro_core::conic::{Equinoctial, mean_from_true, true_from_mean};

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
    let [log_axis, f, g, h, k, longitude] = (*elements).into();
    let (eccentricity, perigee) = (f.hypot(g), g.atan2(f));
    let orbit = Equinoctial {
        semi_latus_rectum: log_axis.exp() * (1.0 - eccentricity * eccentricity),
        f,
        g,
        h,
        k,
        true_longitude: perigee + true_from_mean(longitude - perigee, eccentricity)?,
        retrograde: false,
    };
    Ok(orbit.to_state(MU)?)
}

/// `to - from`, the short way round.
pub fn difference(to: &Elements, from: &Elements) -> Elements {
    use std::f64::consts::TAU;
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
        const STEP: f64 = 1e-6;
        let mut of_state = Matrix6::zeros();
        for index in 0..6 {
            let step = Elements::ith(index, STEP);
            let (ahead, behind) = (to_state(&(elements + step))?, to_state(&(elements - step))?);
            let (dr, dv) = (ahead.r - behind.r, ahead.v - behind.v);
            let change = Vector6::new(dr.x, dr.y, dr.z, dv.x, dv.y, dv.z);
            of_state.set_column(index, &(change / (2.0 * STEP)));
        }
        let singular = || crate::Error::Point("an orbit has collapsed to a line".to_owned());
        Ok(Self {
            of_state,
            of_elements: of_state.try_inverse().ok_or_else(singular)?,
        })
    }
}
