//! Joins perturbed flybys and legs at the spheres of influence, by fixed-point iteration.
//!
//! Each encounter is anchored at its periapsis, on the hyperbola of its two excess velocities, and
//! flown out to the sphere both ways. Perturbed Lambert arcs join the spheres. What they ask of
//! the velocities there is added to the excess velocities, which moves the ends of a leg only by
//! the small share of its time that is spent within a sphere: so the iteration contracts.

use periapse_astro_core::flyby::{self, BPlane};
use periapse_astro_core::time::seconds_past_j2000;
use periapse_astro_core::{State, Vector3};
use periapse_dynamics::Craft;
use periapse_dynamics::flyby::{Flyby, Outcome};
use periapse_lambert::{Izzo, Perturbed, Transfer};

use super::tour::Tour;
use crate::families::gravity_assist::model::{Encounter, Forces, planet};
use crate::patched::{Arrival, Event, EventKind};
use crate::{Error, Result};

const MAX_ITERATIONS: usize = 60;
/// The burn left at the entry to a sphere, km/s.
const CONVERGED: f64 = 1e-7;
const MAX_LEG_MISS: f64 = 0.02;
/// The launch hyperbola starts this many km up.
const PARKING_ALTITUDE: f64 = 300.0;
/// An arrival with no capture passes at this many radii, where J2 has little part in its speed.
const ARRIVAL_RADII: f64 = 10.0;

pub(crate) struct Patched {
    pub encounters: Vec<Encounter>,
    /// The conic tour, offset so that at these dates it has this trajectory's excess velocities.
    pub tour: Tour,
}

pub(crate) fn settle(tour: &Tour, forces: &Forces, x: &[f64]) -> Result<Patched> {
    let (plan, events) = (tour.plan(), tour.describe(x)?.events);
    let mut conic = Vec::new();
    for (index, event) in events.iter().enumerate() {
        let body = plan.body(index).ephemeris.state(event.epoch)?.v;
        conic.push([event.v_before - body, event.v_after - body]);
    }
    let cruise = Perturbed::new(plan.centre_mu, forces.field(None, 0.0)?)
        .mass(forces.mass)
        .max_miss(MAX_LEG_MISS);
    let mut excess = conic.clone();
    // For each leg, the perturbed departure velocity less the two-body one.
    let mut bias = vec![Vector3::zeros(); plan.legs.len()];
    for _ in 0..MAX_ITERATIONS {
        let pass = |(index, event)| encounter(tour, forces, index, event, excess[index]);
        let mut encounters: Vec<_> = events.iter().enumerate().map(pass).collect::<Result<_>>()?;
        let mut change: f64 = 0.0;
        for (index, leg) in plan.legs.iter().enumerate() {
            let [from, to] = &mut encounters[index..index + 2] else {
                continue;
            };
            let (start, end) = (
                forces.shift(from.planet, &from.exit, 1.0)?,
                forces.shift(to.planet, &to.entry, 1.0)?,
            );
            let transfer = Transfer::new(start.state.r, end.state.r, end.time - start.time);
            let solver = Izzo::new(plan.centre_mu)
                .direction(leg.direction)
                .branch(tour.branch(index, x));
            let unjoined =
                |cause| Error::Point(format!("leg {} cannot be patched: {cause}", index + 1));
            let guess = solver.solve(&transfer).map_err(unjoined)?.v1;
            let arc = cruise
                .solve_from(&transfer, start.time, guess + bias[index])
                .map_err(unjoined)?;
            bias[index] = arc.v1 - guess;
            (from.exit_burn, to.entry_burn) = (arc.v1 - start.state.v, end.state.v - arc.v2);
            let wanted = from.leaves_with + from.exit_burn;
            change = change
                .max((wanted - excess[index][1]).norm())
                .max(to.entry_burn.norm());
            excess[index][1] = wanted;
            excess[index + 1][0] -= to.entry_burn;
        }
        if change < CONVERGED {
            let offset = |leg: usize| {
                [
                    excess[leg][1] - conic[leg][1],
                    excess[leg + 1][0] - conic[leg + 1][0],
                ]
            };
            let tour = tour.with_offsets((0..plan.legs.len()).map(offset).collect());
            return Ok(Patched { encounters, tour });
        }
    }
    Err(Error::Point(
        "the perturbed legs and flybys do not settle on one trajectory".to_owned(),
    ))
}

fn encounter(
    tour: &Tour,
    forces: &Forces,
    index: usize,
    event: &Event,
    [v_in, v_out]: [Vector3<f64>; 2],
) -> Result<Encounter> {
    let (plan, time) = (tour.plan(), seconds_past_j2000(event.epoch));
    let (waypoint, zero) = (plan.body(index), Vector3::zeros());
    let Some(planet) = planet(waypoint) else {
        let State { r, v } = waypoint.ephemeris.state_at(time)?;
        let excess = if event.kind == EventKind::Launch {
            v_out
        } else {
            v_in
        };
        let craft = Craft::new(time, State::new(r, v + excess), forces.mass);
        return Ok(Encounter {
            planet: None,
            entry: craft,
            closest: craft,
            exit: craft,
            entry_burn: zero,
            exit_burn: zero,
            leaves_with: v_out,
        });
    };
    let hyperbola = |v_in: Vector3<f64>, pole: Vector3<f64>, radius: f64| {
        let impact = (radius * (radius + 2.0 * planet.mu / v_in.norm_squared())).sqrt();
        BPlane::new(&v_in, &pole, impact, 0.0)?.periapsis_state(planet.mu)
    };
    let periapsis = match (event.kind, plan.arrival) {
        (EventKind::Launch, _) => {
            let State { r, v } =
                hyperbola(-v_out, -Vector3::z(), planet.radius + PARKING_ALTITUDE)?;
            State::new(r, -v)
        }
        (EventKind::Arrival, Arrival::Capture { periapsis, .. }) => {
            hyperbola(v_in, Vector3::z(), periapsis)?
        }
        (EventKind::Arrival, _) => hyperbola(v_in, Vector3::z(), ARRIVAL_RADII * planet.radius)?,
        _ => {
            let lowest = plan.legs[index - 1].flyby.periapsis_radii.start() * planet.radius;
            hyperbola(
                v_in,
                v_in.cross(&v_out),
                flyby::turn_limited(planet.mu, &v_in, &v_out, lowest)?.periapsis,
            )?
        }
    };
    let unflown = |cause: &dyn std::fmt::Display| {
        Error::Point(format!(
            "the encounter with {}, {:.0} km up, cannot be flown: {cause}",
            planet.name,
            periapsis.r.norm() - planet.radius
        ))
    };
    let sphere = forces.system.sphere_of_influence(planet, time)?;
    let passage = Flyby::new(planet, sphere, forces.field(Some(planet), time)?);
    let entry = passage
        .entry_before(&Craft::new(time, periapsis, forces.mass))
        .map_err(|cause| unflown(&cause))?;
    let Outcome::Exit {
        periapsis: closest,
        exit,
    } = passage.fly(&entry).map_err(|cause| unflown(&cause))?
    else {
        return Err(unflown(&"the craft does not leave again"));
    };
    // A hyperbola is symmetric about its periapsis.
    let tangent = periapsis.v.normalize();
    let leaves_with = if event.kind == EventKind::Launch {
        v_out
    } else {
        tangent * (2.0 * v_in.dot(&tangent)) - v_in
    };
    Ok(Encounter {
        planet: Some(planet),
        entry,
        closest,
        exit,
        entry_burn: zero,
        exit_burn: zero,
        leaves_with,
    })
}
