//! Closed-form estimates for transfers.

use std::f64::consts::{FRAC_PI_2, PI};

use super::generic;
use crate::constants::G0;
use crate::{Result, check};

/// A two-impulse transfer between coplanar circular orbits.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Hohmann {
    /// Size of the first impulse, km/s.
    pub departure_dv: f64,
    /// Size of the second impulse, km/s.
    pub arrival_dv: f64,
    /// Time of flight, s.
    pub tof: f64,
}

/// The Hohmann transfer from a circle of radius `from` to one of radius `to`, up or down.
///
/// # Errors
/// If an argument is not positive and finite, or the result overflows.
pub fn hohmann(mu: f64, from: f64, to: f64) -> Result<Hohmann> {
    let (first, second) = circular_speeds(mu, from, to)?;
    let a = 0.5 * (from + to);
    Ok(Hohmann {
        departure_dv: first * ((to / a).sqrt() - 1.0).abs(),
        arrival_dv: second * ((from / a).sqrt() - 1.0).abs(),
        tof: check::result("the Hohmann transfer", PI * a * (a / mu).sqrt())?,
    })
}

/// Δv of a low-thrust spiral between circular orbits whose planes differ by `plane_change`.
///
/// Past 2 radians the cheapest path goes through infinity, and costs both circular speeds.
///
/// # Errors
/// If `mu` or a radius is not positive, or an argument is not finite.
///
/// # References
/// - Edelbaum (1961), "Propulsion requirements for controllable satellites".
pub fn edelbaum(mu: f64, from: f64, to: f64, plane_change: f64) -> Result<f64> {
    let (first, second) = circular_speeds(mu, from, to)?;
    let angle = FRAC_PI_2
        * check::finite("the plane change", plane_change)?
            .abs()
            .min(2.0);
    Ok((first - second * angle.cos()).hypot(second * angle.sin()))
}

/// The rocket equation: final over initial mass after `dv`, with the specific impulse in seconds.
///
/// # Errors
/// If `dv` is negative, the specific impulse is not positive, or either is not finite.
pub fn mass_fraction(dv: f64, specific_impulse: f64) -> Result<f64> {
    let fraction = generic::mass_fraction(
        check::non_negative("the Δv", dv)?,
        check::positive("the specific impulse", specific_impulse)?,
    );
    check::result("the rocket equation", fraction)
}

/// The inverse of [`mass_fraction`]: the Δv, km/s, of burning down to this share of the initial
/// mass.
///
/// # Errors
/// If the share is outside (0, 1], or the specific impulse is not positive and finite.
pub fn rocket_dv(mass_fraction: f64, specific_impulse: f64) -> Result<f64> {
    let holds = mass_fraction > 0.0 && mass_fraction <= 1.0;
    check::that(
        holds,
        "the mass fraction",
        mass_fraction,
        "above 0 and at most 1",
    )?;
    check::positive("the specific impulse", specific_impulse)?;
    Ok(specific_impulse * G0 * mass_fraction.ln().abs())
}

/// Laplace's sphere of influence of a body at `distance` from its primary.
///
/// # Errors
/// If an argument is not positive and finite, or the radius overflows.
pub fn sphere_of_influence(mu: f64, primary_mu: f64, distance: f64) -> Result<f64> {
    let ratio = check::positive("mu", mu)? / check::positive("the primary's mu", primary_mu)?;
    let radius = check::positive("the distance", distance)? * ratio.powf(0.4);
    check::result("the sphere of influence", radius)
}

fn circular_speeds(mu: f64, from: f64, to: f64) -> Result<(f64, f64)> {
    check::positive("mu", mu)?;
    let speed = |name, radius| {
        check::result(
            "the circular speed",
            (mu / check::positive(name, radius)?).sqrt(),
        )
    };
    Ok((
        speed("the first radius", from)?,
        speed("the second radius", to)?,
    ))
}
