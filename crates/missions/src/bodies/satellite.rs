//! The ends of an arc must orbit its centre: no moon for the Sun, and only its own for a planet.

use periapse_astro_core::Body;
use periapse_astro_core::conic::sphere_of_influence;
use periapse_astro_core::ephemeris::{Ephemeris, MeanElements};
use periapse_astro_core::time::Span;

use crate::input::choose;

/// The dates at which a path is looked at, as shares of its span.
const SHARES: [f64; 4] = [0.0, 0.382, 0.618, 1.0];
/// km/s. The approximate elements' velocities are better than this.
const LEAST_SPEED: f64 = 0.1;

/// Refuses a `path` about `centre` that is outside that body's domain over `dates`.
pub(crate) fn check_orbits(
    centre: Body,
    name: &str,
    path: &dyn Ephemeris,
    dates: Span,
) -> Result<(), String> {
    let times = SHARES.map(|share| dates.start + share * (dates.end - dates.start));
    if centre != Body::SUN {
        let distances = times.map(|time| path.state_unchecked(time).r.norm());
        let sphere = MeanElements::jpl(centre, dates).and_then(|orbit| {
            let distance = orbit.state_at(dates.start)?.r.norm();
            sphere_of_influence(centre.system_mu, Body::SUN.mu, distance)
        });
        return if distances.iter().all(|&it| it < centre.radius) {
            Err(format!(
                "{name} is within the centre, so no arc can end there"
            ))
        } else if sphere.is_ok_and(|sphere| distances.iter().all(|&it| it > sphere)) {
            Err(foreign(name, centre))
        } else {
            Ok(())
        };
    }
    let holds = |planet: &Body| {
        MeanElements::jpl(*planet, dates).is_ok_and(|elements| {
            (times.iter()).all(|&time| is_near(*planet, &elements, path, time) == Ok(true))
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

pub(super) fn foreign(name: &str, Body { name: centre, .. }: Body) -> String {
    format!(
        "{name} is outside the sphere of influence of {centre}, which is this mission's `centre`"
    )
}

/// The Sun or the planet called `name`.
pub fn centre_named(name: &str) -> Result<Body, String> {
    let centres = Body::ALL.iter().filter(|body| body.planet().is_none());
    let choices: Vec<_> = centres.map(|body| (body.name, *body)).collect();
    choose("centre", name, &choices)
}
