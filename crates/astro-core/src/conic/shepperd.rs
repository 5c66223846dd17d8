//! The state transition matrix of two-body motion, in closed form.

use nalgebra::{Matrix3, Matrix3x2, Matrix6};

use super::propagate::propagate;
use super::stumpff::stumpff;
use crate::{Error, Result, State};

/// The state after `dt` on any conic, and its derivative with respect to `start`. Rows and columns
/// go x, y, z, vx, vy, vz.
///
/// # References
/// - Shepperd (1985), "Universal Keplerian state transition matrix"; Woods (2018), eqs. 5.45-5.57.
///   Kepler's equation is left to [`propagate()`].
pub fn kepler_transition(mu: f64, start: &State, dt: f64) -> Result<(State, Matrix6<f64>)> {
    let end = propagate(mu, start, dt)?;
    let (r0, r) = (start.r.norm(), end.r.norm());
    let beta = 2.0 * mu / r0 - start.v.norm_squared();
    // The universal variable, from d(r·v)/ds = μ − βr.
    let s = (beta * dt + (end.r.dot(&end.v) - start.r.dot(&start.v))) / mu;
    let c = stumpff(beta * s * s);
    let [u0, u1, u2, u3, u4, u5] = std::array::from_fn(|n| c[n] * s.powi(n as i32));

    let (f_less_one, g) = (-mu * u2 / r0, dt - mu * u3);
    let (f_dot, g_dot_less_one) = (-mu * u1 / (r * r0), -mu * u2 / r);
    let w = g * u2 + mu * (s * u4 + u2 * u3 - 3.0 * u5);
    let (pull0, pull) = (mu / r0.powi(3), mu / r.powi(3));
    let m = Matrix3::new(
        (u0 / (r * r0) + r0.powi(-2) + r.powi(-2)) * f_dot - pull * pull0 * w,
        f_dot * u1 / r + g_dot_less_one / (r * r),
        g_dot_less_one * u1 / r - pull * w,
        -f_dot * u1 / r0 - f_less_one / (r0 * r0),
        -f_dot * u2,
        -g_dot_less_one * u2,
        f_less_one * u1 / r0 - pull0 * w,
        f_less_one * u2,
        g * u2 - w,
    );

    let [before, after] = [start, &end].map(|state| Matrix3x2::from_columns(&[state.r, state.v]));
    let mut matrix = Matrix6::zeros();
    for (row, column, diagonal) in [
        (0, 0, 1.0 + f_less_one),
        (0, 1, g),
        (1, 0, f_dot),
        (1, 1, 1.0 + g_dot_less_one),
    ] {
        let sign = if row == 0 { 1.0 } else { -1.0 };
        let coupling = after * m.fixed_view::<2, 2>(1 - row, column) * before.transpose();
        let block = Matrix3::identity() * diagonal + coupling * sign;
        matrix
            .fixed_view_mut::<3, 3>(3 * row, 3 * column)
            .copy_from(&block);
    }
    if !matrix.sum().is_finite() {
        let operation = "the two-body transition matrix";
        return Err(Error::NotFinite { operation });
    }
    Ok((end, matrix))
}
