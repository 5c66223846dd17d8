//! A body within a planet's sphere of influence cannot be an end of an arc about the Sun.

use periapse_astro_core::Body;
use periapse_astro_core::conic::sphere_of_influence;
use periapse_astro_core::ephemeris::{Ephemeris, MeanElements};
use periapse_astro_core::time::Span;

/// The dates at which a path is looked at, as shares of its span.
const SHARES: [f64; 4] = [0.0, 0.382, 0.618, 1.0];
/// km/s. The approximate elements' velocities are better than this.
const LEAST_SPEED: f64 = 0.1;

/// Refuses a `path` about the Sun that stays within a planet's sphere over `dates`. One about
/// another centre is near no planet, and passes.
pub(crate) fn check_orbits_the_sun(
    name: &str,
    path: &dyn Ephemeris,
    dates: Span,
) -> Result<(), String> {
    let holds = |planet: &Body| {
        let at = |share: f64| dates.start + share * (dates.end - dates.start);
        MeanElements::jpl(*planet, dates).is_ok_and(|elements| {
            (SHARES.into_iter())
                .all(|share| is_near(*planet, &elements, path, at(share)) == Ok(true))
        })
    };
    match Body::PLANETS.into_iter().chain([Body::PLUTO]).find(holds) {
        Some(planet) => Err(refusal(name, planet)),
        None => Ok(()),
    }
}

/// The planet itself, on another ephemeris, is also within the sphere. But it drifts there at less
/// than half the speed of a circular orbit at the edge, and a satellite is faster.
fn is_near(
    planet: Body,
    elements: &MeanElements,
    path: &dyn Ephemeris,
    time: f64,
) -> periapse_astro_core::Result<bool> {
    let (host, body) = (elements.state_at(time)?, path.state_at(time)?);
    let sphere = sphere_of_influence(planet.system_mu, Body::SUN.mu, host.r.norm())?;
    let drift = LEAST_SPEED.max(0.5 * (planet.system_mu / sphere).sqrt());
    Ok((body.r - host.r).norm() < sphere && (body.v - host.v).norm() > drift)
}

pub(super) fn refusal(name: &str, Body { name: planet, .. }: Body) -> String {
    format!(
        "{name} is within the sphere of influence of {planet}, where an arc about the Sun means \
         nothing: such a mission needs {planet} as its `centre`, and this one is flown about the Sun"
    )
}
