//! Flies a flight again by numerical integration, leg by leg and flyby by flyby:
//!
//!   r̈ = −μ r/‖r‖³ + T u/m,   ṁ = −‖u‖ T/c
//!
//! for the throttle u of each segment, full thrust T and exhaust speed c.

use periapse_astro_core::{Vector3, time};
use periapse_dynamics::Craft;
use periapse_lambert::Segment;

use super::model::{Flight, Route, Thrusting};
use crate::Result;
use crate::bodies::equator_of;
use crate::patched::verify::{INTEGRATOR, check_spheres, swing};
use crate::patched::{Asymptote, Event, EventKind, Sample, Trajectory, Verification};

/// The share by which a limit may be passed, for rounding.
const SLACK: f64 = 1e-9;
/// Each half of a segment is sampled this often.
const SAMPLES: usize = 4;

/// The trajectory's objective is the engine's Δv, and each event's Δv is that of the leg before it.
pub(super) fn propagate(
    route: &Route,
    flight: &Flight,
    thrusting: Thrusting,
) -> Result<Trajectory> {
    let (mut out, mut events) = (Verification::default(), Vec::new());
    let mut arrival: Option<Craft> = None;
    let mut dv = 0.0;
    for (index, leg) in flight.legs.iter().enumerate() {
        let body = route.itinerary.body(index);
        let start = route.departure(
            index,
            leg,
            arrival.map_or(flight.launch_mass, |craft| craft.mass),
        )?;
        let body_velocity = start.state.v - leg.v_out;
        let v_before = arrival.map_or(body_velocity, |craft| craft.state.v);
        let (v_in, periapsis) = (
            v_before - body_velocity,
            leg.flyby.map(|flyby| flyby.periapsis),
        );
        if let Some((craft, periapsis)) = arrival.zip(periapsis) {
            let (entry, exit) = swing(body.mu, &v_in, &leg.v_out, periapsis, 0.0)?;
            let velocity = (entry - v_in).norm() + (exit - leg.v_out).norm();
            out.record_miss(&body.name, (craft.state.r - start.state.r).norm(), velocity);
            let lowest = route.itinerary.legs[index - 1]
                .flyby
                .periapsis_radii
                .start()
                * body.radius;
            require(
                &mut out,
                lowest / periapsis,
                "a flyby is below its lowest periapsis",
            );
        } else {
            require(
                &mut out,
                leg.v_out.norm() / route.max_launch_v_inf,
                "the launch is faster than allowed",
            );
            dv = leg.v_out.norm();
        }
        events.push(Event {
            kind: if index == 0 {
                EventKind::Launch
            } else {
                EventKind::Flyby
            },
            body: Some(body.name.clone()),
            epoch: time::from_seconds_past_j2000(leg.time)?,
            r: start.state.r,
            v_before,
            v_after: start.state.v,
            v_inf: Some(leg.v_out.norm()),
            dv,
            periapsis,
            asymptote: (index == 0)
                .then(|| Asymptote::of(&leg.v_out, &equator_of(&body.name, leg.time))),
            mass: Some(start.mass),
            resonance: None,
        });
        let (mut craft, mut throttle) = (start, None);
        for segment in leg.segments.iter().copied() {
            // A change of thrust is sampled twice, as an event is.
            if throttle.replace(segment.throttle) != Some(segment.throttle) {
                out.path.push(Sample {
                    leg: index,
                    time: craft.time,
                    state: craft.state,
                });
            }
            require(&mut out, segment.throttle.norm(), "the throttle is above 1");
            craft = cross(route, craft, segment, thrusting, index, &mut out)?;
        }
        dv = route.engine.exhaust_speed() * (start.mass / craft.mass).ln();
        arrival = Some(craft);
    }
    if let Some(Craft { time, state, mass }) = arrival {
        out.record_miss(
            "the target distance",
            (state.r.norm() - route.distance).abs(),
            0.0,
        );
        require(&mut out, route.final_mass / mass, "the propellant runs out");
        events.push(Event {
            kind: EventKind::Arrival,
            body: Some(route.itinerary.body(flight.legs.len()).name.clone()),
            epoch: time::from_seconds_past_j2000(time)?,
            r: state.r,
            v_before: state.v,
            v_after: state.v,
            v_inf: None,
            dv,
            periapsis: None,
            asymptote: None,
            mass: Some(mass),
            resonance: None,
        });
    }
    let closest = out
        .path
        .iter()
        .map(|sample| sample.state.r.norm())
        .fold(f64::INFINITY, f64::min);
    require(
        &mut out,
        route.itinerary.centre_radius / closest,
        "the path passes through the Sun",
    );
    check_spheres(&route.itinerary, &events, &mut out)?;
    let objective = events.iter().skip(1).map(|event| event.dv).sum();
    Ok(Trajectory {
        objective,
        events,
        verification: out,
    })
}

/// Fails unless `share` of a limit is at most 1.
fn require(out: &mut Verification, share: f64, failure: &str) {
    if (share.is_nan() || share > 1.0 + SLACK) && !out.failures.iter().any(|known| known == failure)
    {
        out.failures.push(failure.to_owned());
    }
}

/// The craft after `segment`, whose path is added to `out`.
fn cross(
    route: &Route,
    mut craft: Craft,
    segment: Segment,
    thrusting: Thrusting,
    leg: usize,
    out: &mut Verification,
) -> Result<Craft> {
    let impulsive = thrusting == Thrusting::Impulsive && segment.throttle != Vector3::zeros();
    let piece = Segment {
        duration: segment.duration / (2 * SAMPLES) as f64,
        throttle: if impulsive {
            Vector3::zeros()
        } else {
            segment.throttle
        },
    };
    for sample in 0..2 * SAMPLES {
        if impulsive && sample == SAMPLES {
            let after = craft.mass - route.engine.propellant(&[segment]);
            craft.state.v += segment.throttle.normalize()
                * route.engine.exhaust_speed()
                * (craft.mass / after).ln();
            craft.mass = after;
        }
        craft = integrate(route, &craft, &piece)?;
        out.path.push(Sample {
            leg,
            time: craft.time,
            state: craft.state,
        });
    }
    Ok(craft)
}

fn integrate(route: &Route, craft: &Craft, segment: &Segment) -> Result<Craft> {
    let (mu, full_flow) = (route.itinerary.centre_mu, route.engine.mass_flow());
    let force = segment.throttle * (full_flow * route.engine.exhaust_speed());
    let flow = full_flow * segment.throttle.norm();
    let rates = |_, &[x, y, z, vx, vy, vz, mass]: &[f64; 7]| {
        let r = Vector3::new(x, y, z);
        let a = force / mass - r * (mu / r.norm().powi(3));
        [vx, vy, vz, a.x, a.y, a.z, -flow]
    };
    let end = INTEGRATOR.integrate(rates, 0.0, craft.to_array(), segment.duration)?;
    Ok(Craft::from_array(craft.time + segment.duration, &end))
}
