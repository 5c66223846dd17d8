//! Flies a trajectory again by numerical integration, with no Lambert, Kepler or flyby solver.

use periapse_astro_core::State;
use periapse_astro_core::conic::Elements;
use periapse_astro_core::constants::G0;
use periapse_astro_core::time::seconds_past_j2000;

use crate::Result;
use crate::patched::verify::{burn, check_spheres, integrate, swing};
use crate::patched::{Arrival, Event, EventKind, FlybyModel, Model, Plan, Sample, Verification};

/// The fewest and the most samples of an arc.
const SAMPLES_PER_ARC: [f64; 2] = [200.0, 20_000.0];
/// Within those, the share of its distance that the craft moves from one sample to the next.
const SAMPLE_SPACING: f64 = 0.05;

pub(crate) fn fly_again(
    plan: &Plan,
    events: &[Event],
    mut verification: Verification,
) -> Result<Verification> {
    let (mut leg, mut previous) = (0, None);
    for event in events {
        let place = format!("the {:?} of leg {}", event.kind, leg + 1).to_lowercase();
        let flown = match previous.filter(|_| !event.kind.sets_off()) {
            Some(previous) => coast(plan, leg, previous, event, &mut verification),
            None => Ok(State::new(event.r, event.v_before)),
        };
        let Ok(flown) = flown else {
            verification
                .failures
                .push(format!("the arc to {place} cannot be integrated"));
            return Ok(verification);
        };
        let body = plan.body(leg + usize::from(!event.kind.sets_off()));
        let target = match event.kind {
            EventKind::Manoeuvre => State::new(event.r, flown.v),
            EventKind::Launch if plan.leaves_the_centre() => parked(plan, &flown),
            _ => body.ephemeris.state_at(seconds_past_j2000(event.epoch))?,
        };
        let (v_in, v_out) = (flown.v - target.v, event.v_after - target.v);
        let unexplained = match (event.kind, event.periapsis) {
            (EventKind::Arrival, _) => {
                let stay = plan.legs[leg].stay.as_ref();
                (burn(stay.map_or(plan.arrival, |it| it.arrival), body, &v_in) - event.dv).abs()
            }
            (EventKind::Launch | EventKind::Departure, _) => {
                v_in.norm() + (burn(origin(plan, leg), body, &v_out) - event.dv).abs()
            }
            (_, Some(periapsis)) if periapsis < body.radius => {
                let depth = body.radius - periapsis;
                let failure = format!(
                    "{place} passes {depth:.0} km below the surface of {}",
                    body.name
                );
                verification.failures.push(failure);
                0.0
            }
            (_, Some(periapsis)) => {
                let at_periapsis = plan.model == Model::Mga(FlybyModel::PeriapsisBurn);
                let burn = if at_periapsis { event.dv } else { 0.0 };
                let (entry, exit) = swing(body.mu, &v_in, &v_out, periapsis, burn)?;
                (entry - v_in).norm() + ((v_out - exit).norm() - (event.dv - burn)).abs()
            }
            _ => (v_out.norm() - event.dv).abs(),
        };
        let velocity = unexplained + (flown.v - event.v_before).norm();
        verification.record_miss(&place, (flown.r - target.r).norm(), velocity);
        leg += usize::from(matches!(event.kind, EventKind::Flyby | EventKind::Arrival));
        previous = Some(event);
    }
    check_spheres(plan, events, &mut verification)?;
    check_masses(plan, events, &mut verification);
    Ok(verification)
}

fn coast(
    plan: &Plan,
    leg: usize,
    from: &Event,
    to: &Event,
    out: &mut Verification,
) -> Result<State> {
    let (start, end) = (seconds_past_j2000(from.epoch), seconds_past_j2000(to.epoch));
    let [longest, shortest] = SAMPLES_PER_ARC.map(|count| (end - start) / count);
    let mut state = State::new(from.r, from.v_after);
    let mut closest = state.r.norm();
    out.path.push(Sample {
        leg,
        time: start,
        state,
    });
    let mut left = end - start;
    while left > 0.0 {
        let distance = state.r.norm();
        let speed = state.v.norm().max((plan.centre_mu / distance).sqrt());
        let wanted = (SAMPLE_SPACING * distance / speed)
            .min(longest)
            .max(shortest);
        // An equal share of what is left, so that the last step is no sliver.
        let step = left / (left / wanted).round().max(1.0);
        left -= step;
        let next = integrate(plan.centre_mu, &state, step)?;
        let orbit = Elements::from_state(plan.centre_mu, &state)?;
        let rounds_periapsis = state.r.dot(&state.v) < 0.0 && next.r.dot(&next.v) >= 0.0;
        let half_a_turn = orbit
            .period(plan.centre_mu)
            .is_some_and(|period| period < 2.0 * step);
        closest = closest.min(if rounds_periapsis || half_a_turn {
            orbit.periapsis()
        } else {
            next.r.norm()
        });
        state = next;
        out.path.push(Sample {
            leg,
            time: end - left,
            state,
        });
    }
    if closest < plan.centre_radius {
        let failure = format!(
            "leg {} passes {closest:.0} km from the centre, inside it",
            leg + 1
        );
        out.failures.push(failure);
    }
    Ok(state)
}

/// The state in the parking orbit about the centre that is nearest to `craft`.
fn parked(plan: &Plan, craft: &State) -> State {
    let radius = plan.parking_radius().unwrap_or(f64::NAN);
    let ahead = craft.r.cross(&craft.v).cross(&craft.r).normalize();
    State::new(
        craft.r.normalize() * radius,
        ahead * (plan.centre_mu / radius).sqrt(),
    )
}

/// What a leg sets off from, as the arrival that would end there.
fn origin(plan: &Plan, leg: usize) -> Arrival {
    match (plan.stay_before(leg), plan.parking_radius()) {
        (Some(stay), _) => stay.arrival,
        (None, Some(periapsis)) if !plan.leaves_the_centre() => Arrival::Capture {
            periapsis,
            eccentricity: 0.0,
        },
        _ => Arrival::Rendezvous,
    }
}

/// Each Δv must be what the rocket equation gives for the masses before and after.
fn check_masses(plan: &Plan, events: &[Event], out: &mut Verification) {
    let Some(craft) = plan.craft else { return };
    let mut before = craft.mass;
    for event in events {
        if let Some((before, after)) = before.zip(event.mass).filter(|masses| masses.1 > 0.0) {
            let dv = craft.specific_impulse * G0 * (before / after).ln();
            out.record_miss("the Δv of the propellant burnt", 0.0, (dv - event.dv).abs());
        }
        before = event.mass;
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::bodies::Waypoint;
    use crate::gravity_assist::{Leg, Tour};
    use periapse_astro_core::Body;
    use periapse_astro_core::ephemeris::MeanElements;
    use periapse_astro_core::time::Span;

    #[test]
    fn each_kind_of_tampering_is_caught() {
        let at = |body| Waypoint::of(body, MeanElements::jpl_1800_2050(body).unwrap());
        let legs = [Body::JUPITER, Body::SATURN].map(|body| Leg::new(at(body), 1.0..=2e3));
        for model in [FlybyModel::TurnLimited, FlybyModel::PeriapsisBurn] {
            let mut plan = Plan::new(
                at(Body::EARTH),
                Span {
                    start: -1e9,
                    end: 0.0,
                },
                legs.to_vec(),
            );
            (plan.model, plan.arrival) = (Model::Mga(model), Arrival::Rendezvous);
            let flown = Tour::new(plan.clone())
                .unwrap()
                .fly(&[-8160.0, 650.0, 700.0])
                .unwrap();
            assert!(
                flown.verification.passed(),
                "{:?}",
                flown.verification.failures
            );
            let tamperings: [fn(&mut [Event]); 6] = [
                |events| events[0].v_after.x += 1e-6,
                |events| events[0].dv -= 1e-4,
                |events| events[1].dv *= 0.99,
                |events| events[1].periapsis = events[1].periapsis.map(|radius| radius * 1.01),
                |events| events[1].periapsis = Some(7e4),
                |events| events[2].dv -= 1e-4,
            ];
            for (index, tamper) in tamperings.into_iter().enumerate() {
                let mut events = flown.events.clone();
                tamper(&mut events);
                assert!(
                    !fly_again(&plan, &events, Verification::default())
                        .unwrap()
                        .passed(),
                    "{model:?} {index}"
                );
            }
        }
    }
}
