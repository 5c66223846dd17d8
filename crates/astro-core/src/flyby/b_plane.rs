//! The aim point of an approach hyperbola.

use nalgebra::Vector3;

use crate::{Result, State, check};

/// Where the incoming asymptote crosses the plane through the body at right angles to it.
///
/// With S along `v_in`, the axes are T = S × pole, normalised, and R = S × T.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct BPlane {
    /// Incoming excess velocity, km/s.
    pub v_in: Vector3<f64>,
    /// From the body's centre to the aim point, km.
    pub b: Vector3<f64>,
    /// B·T, km.
    pub b_t: f64,
    /// B·R, km.
    pub b_r: f64,
}

impl BPlane {
    /// The approach along `v_in` that is aimed at (`b_t`, `b_r`).
    ///
    /// # Errors
    /// If `v_in` is zero or along `pole`, the aim is the body's centre, or a number is not finite.
    pub fn new(v_in: &Vector3<f64>, pole: &Vector3<f64>, b_t: f64, b_r: f64) -> Result<Self> {
        let (t, r) = axes(v_in, pole)?;
        let b = t * check::finite("B·T", b_t)? + r * check::finite("B·R", b_r)?;
        check::length("the impact parameter", &b)?;
        Ok(Self {
            v_in: *v_in,
            b,
            b_t,
            b_r,
        })
    }

    /// The B-plane of the hyperbola through `state`, which is relative to the body.
    ///
    /// # Errors
    /// If `mu` is not positive, or the state is not on a hyperbola, is rectilinear, or comes in
    /// along `pole`.
    pub fn from_state(mu: f64, state: &State, pole: &Vector3<f64>) -> Result<Self> {
        check::positive("mu", mu)?;
        state.check()?;
        let c3 = state.v.norm_squared() - 2.0 * mu / state.r.norm();
        let v_inf = check::positive("the squared excess speed", c3)?.sqrt();
        let momentum = state.r.cross(&state.v);
        let eccentricity = state.v.cross(&momentum) / mu - state.r.normalize();
        let incoming = (eccentricity + momentum.cross(&eccentricity) * (v_inf / mu)).normalize();
        let b = incoming.cross(&momentum) / v_inf;
        let (t, r) = axes(&incoming, pole)?;
        Self::new(&(incoming * v_inf), pole, b.dot(&t), b.dot(&r))
    }

    /// The state at periapsis, relative to the body.
    ///
    /// # Errors
    /// If `mu` is not positive, or the state overflows.
    pub fn periapsis_state(&self, mu: f64) -> Result<State> {
        let (v_inf, impact) = (self.v_in.norm(), self.b.norm());
        let a = check::positive("mu", mu)? / (v_inf * v_inf);
        let focus = a.hypot(impact);
        let radius = impact * impact / (a + focus);
        let (along, across) = (self.v_in / v_inf, self.b / impact);
        State {
            r: (along * a + across * impact) * (radius / focus),
            v: (along * impact - across * a) * (v_inf * impact / (radius * focus)),
        }
        .finite_result_of("the periapsis of this approach")
    }
}

fn axes(v_in: &Vector3<f64>, pole: &Vector3<f64>) -> Result<(Vector3<f64>, Vector3<f64>)> {
    let s = v_in / check::length("the incoming excess speed", v_in)?;
    let t = s.cross(pole) / check::length("the size of v_in × pole", &s.cross(pole))?;
    Ok((t, s.cross(&t)))
}
