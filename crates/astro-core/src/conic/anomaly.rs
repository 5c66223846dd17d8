//! Conversions between mean, eccentric and true anomaly, on every conic.

use std::cmp::Ordering;
use std::f64::consts::TAU;

use super::universal::Orbit;
use crate::{Result, check};

/// Solves Kepler's equation for the eccentric anomaly: E of an ellipse, H of a hyperbola, or
/// D = tan(ν/2) of a parabola, where M = D + D³/3. On an ellipse, whole revolutions carry over.
///
/// # Errors
/// If an argument is not finite, the eccentricity is negative, or the solution overflows.
pub fn eccentric_from_mean(mean_anomaly: f64, eccentricity: f64) -> Result<f64> {
    let (turns, rest) = split_turns("the mean anomaly", mean_anomaly, eccentricity)?;
    let point = unit_orbit(eccentricity).solve(rest.abs());
    check::result("Kepler's equation", point.g)?;
    Ok(turns + point.s.copysign(rest))
}

/// Kepler's equation: the inverse of [`eccentric_from_mean`].
///
/// # Errors
/// If an argument is not finite, the eccentricity is negative, or the mean anomaly overflows.
pub fn mean_from_eccentric(eccentric_anomaly: f64, eccentricity: f64) -> Result<f64> {
    let (turns, rest) = split_turns("the eccentric anomaly", eccentric_anomaly, eccentricity)?;
    let orbit = unit_orbit(eccentricity);
    let mean = orbit.time(&orbit.at(rest.abs())).copysign(rest);
    check::result("Kepler's equation", turns + mean)
}

/// The true anomaly at an eccentric anomaly, as defined for [`eccentric_from_mean`].
///
/// # Errors
/// If an argument is not finite, or the eccentricity is negative.
pub fn true_from_eccentric(eccentric_anomaly: f64, eccentricity: f64) -> Result<f64> {
    let (turns, rest) = split_turns("the eccentric anomaly", eccentric_anomaly, eccentricity)?;
    let tan_half = match eccentricity.total_cmp(&1.0) {
        Ordering::Less => stretch(eccentricity) * (0.5 * rest).tan(),
        Ordering::Equal => rest,
        Ordering::Greater => stretch(eccentricity) * (0.5 * rest).tanh(),
    };
    Ok(turns + 2.0 * tan_half.atan())
}

/// The inverse of [`true_from_eccentric`].
///
/// # Errors
/// As [`true_from_eccentric`], or if an open conic's anomaly is not between its asymptotes.
pub fn eccentric_from_true(true_anomaly: f64, eccentricity: f64) -> Result<f64> {
    let (turns, rest) = split_turns("the true anomaly", true_anomaly, eccentricity)?;
    check_between_asymptotes(true_anomaly, eccentricity)?;
    let tan_half = (0.5 * rest).tan();
    let anomaly = match eccentricity.total_cmp(&1.0) {
        Ordering::Less => 2.0 * (tan_half / stretch(eccentricity)).atan(),
        Ordering::Equal => tan_half,
        Ordering::Greater => 2.0 * (tan_half / stretch(eccentricity)).atanh(),
    };
    check::result("the eccentric anomaly", turns + anomaly)
}

/// The true anomaly at a mean anomaly, on any conic.
///
/// # Errors
/// As [`eccentric_from_mean`].
pub fn true_from_mean(mean_anomaly: f64, eccentricity: f64) -> Result<f64> {
    true_from_eccentric(
        eccentric_from_mean(mean_anomaly, eccentricity)?,
        eccentricity,
    )
}

/// The mean anomaly at a true anomaly, on any conic.
///
/// # Errors
/// As [`eccentric_from_true`], or if the mean anomaly overflows.
pub fn mean_from_true(true_anomaly: f64, eccentricity: f64) -> Result<f64> {
    mean_from_eccentric(
        eccentric_from_true(true_anomaly, eccentricity)?,
        eccentricity,
    )
}

pub(super) fn check_between_asymptotes(true_anomaly: f64, eccentricity: f64) -> Result<f64> {
    let on_conic = 1.0 + eccentricity * true_anomaly.cos() > 0.0;
    let rule = "finite and between the asymptotes";
    check::that(on_conic, "the true anomaly", true_anomaly, rule)
}

/// An anomaly as whole revolutions, if the conic has them, and the rest.
fn split_turns(name: &'static str, anomaly: f64, eccentricity: f64) -> Result<(f64, f64)> {
    check::finite(name, anomaly)?;
    if check::non_negative("the eccentricity", eccentricity)? >= 1.0 {
        return Ok((0.0, anomaly));
    }
    let within_turn = anomaly % TAU;
    let rest = within_turn - TAU * (within_turn / TAU).round_ties_even();
    Ok((anomaly - rest, rest))
}

fn stretch(eccentricity: f64) -> f64 {
    ((1.0 + eccentricity) / (1.0 - eccentricity).abs()).sqrt()
}

/// The conic, from periapsis, on which time is the mean anomaly and s the eccentric anomaly.
fn unit_orbit(eccentricity: f64) -> Orbit<f64> {
    let (mu, r0, beta) = if eccentricity == 1.0 {
        (2.0, 1.0, 0.0)
    } else {
        (
            1.0,
            (1.0 - eccentricity).abs(),
            (1.0 - eccentricity).signum(),
        )
    };
    Orbit {
        mu,
        r0,
        sigma: 0.0,
        beta,
        root_beta: beta.abs(),
        momentum_squared: mu * r0 * (1.0 + eccentricity),
    }
}
