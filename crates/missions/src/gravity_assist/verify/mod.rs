//! Flies a trajectory again by numerical integration, with no Lambert, Kepler or flyby solver.

mod spheres;

use periapse_astro_core::conic::Elements;
use periapse_astro_core::flyby::BPlane;
use periapse_astro_core::time::seconds_past_j2000;
use periapse_astro_core::{State, Vector3};
use periapse_dynamics::integrate::RungeKutta;

use super::{Arrival, Event, EventKind, FlybyModel, Model, Plan, Waypoint};
use crate::Result;
pub(crate) use spheres::check_spheres;

const MAX_POSITION_MISS: f64 = 1.0;
const MAX_VELOCITY_MISS: f64 = 1e-6;
/// The fewest and the most samples of an arc.
const SAMPLES_PER_ARC: [f64; 2] = [200.0, 20_000.0];
/// Within those, the share of its distance that the craft moves from one sample to the next.
const SAMPLE_SPACING: f64 = 0.05;
/// A hyperbola is flown out to this many times its size, where it is straight to 1e-12.
const FAR: f64 = 1e6;
pub(crate) const INTEGRATOR: RungeKutta = RungeKutta::rkf78().tolerance(1e-15);

/// A point on the path that the verifier flew.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Sample {
    /// The leg, from zero.
    pub leg: usize,
    /// TDB seconds past J2000.
    pub time: f64,
    /// About the plan's centre.
    pub state: State,
}

/// What flying a trajectory again showed.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Verification {
    /// The largest distance between the end of an arc and its target, km. The limit is 1 km.
    pub position_miss: f64,
    /// The largest velocity that the stated Δv leave unexplained, km/s. The limit is 1 mm/s.
    pub velocity_miss: f64,
    /// Each reason why the trajectory cannot be flown as planned.
    pub failures: Vec<String>,
    /// The path, with two samples at each event on the way: before and after.
    pub path: Vec<Sample>,
}

impl Verification {
    /// Whether the trajectory can be flown as planned.
    pub fn passed(&self) -> bool {
        self.failures.is_empty()
    }

    /// Keeps the largest misses, and fails those past the limits.
    pub(crate) fn record_miss(&mut self, place: &str, position: f64, velocity: f64) {
        self.position_miss = self.position_miss.max(position);
        self.velocity_miss = self.velocity_miss.max(velocity);
        if !(position <= MAX_POSITION_MISS && velocity <= MAX_VELOCITY_MISS) {
            let failure = format!("{place} is missed by {position:.3e} km and {velocity:.3e} km/s");
            self.failures.push(failure);
        }
    }
}

pub(super) fn fly_again(
    plan: &Plan,
    events: &[Event],
    mut verification: Verification,
) -> Result<Verification> {
    let (mut leg, mut previous) = (0, None);
    for event in events {
        let place = format!("the {:?} of leg {}", event.kind, leg + 1).to_lowercase();
        let flown = match previous {
            Some(previous) => coast(plan, leg, previous, event, &mut verification),
            None => Ok(State::new(event.r, event.v_before)),
        };
        let Ok(flown) = flown else {
            verification
                .failures
                .push(format!("the arc to {place} cannot be integrated"));
            return Ok(verification);
        };
        let body = plan.body(leg + usize::from(event.kind != EventKind::Launch));
        let target = match event.kind {
            EventKind::Manoeuvre => State::new(event.r, flown.v),
            _ => body.ephemeris.state_at(seconds_past_j2000(event.epoch))?,
        };
        let (v_in, v_out) = (flown.v - target.v, event.v_after - target.v);
        let unexplained = match (event.kind, event.periapsis) {
            (EventKind::Arrival, _) => (arrival_dv(plan.arrival, body, &v_in) - event.dv).abs(),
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
        leg += usize::from(event.kind == EventKind::Flyby);
        previous = Some(event);
    }
    check_spheres(plan, events, &mut verification)?;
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

/// The excess velocities into and out of the flyby that turns `v_in` towards `v_out` with this
/// periapsis, and there burns `dv` along the path so as to approach the speed of `v_out`.
pub(crate) fn swing(
    mu: f64,
    v_in: &Vector3<f64>,
    v_out: &Vector3<f64>,
    periapsis: f64,
    dv: f64,
) -> Result<(Vector3<f64>, Vector3<f64>)> {
    let dv = dv.copysign(v_out.norm() - v_in.norm());
    let size = mu / v_in.norm_squared();
    if periapsis > 1e12 * size {
        return Ok((*v_in, v_in + v_in.normalize() * dv));
    }
    // The path bends away from the aim point, which lies along T = v_in × (v_in × v_out).
    let impact = (periapsis * (periapsis + 2.0 * size)).sqrt();
    let closest = BPlane::new(v_in, &v_in.cross(v_out), impact, 0.0)?.periapsis_state(mu)?;
    let asymptote = |state: State, sense: f64| -> Result<Vector3<f64>> {
        let excess = |state: &State| (state.v.norm_squared() - 2.0 * mu / state.r.norm()).sqrt();
        let reach = FAR * (periapsis + mu / excess(&state).powi(2));
        let far = integrate(mu, &state, sense * reach / excess(&state))?;
        Ok(far.v.normalize() * excess(&far))
    };
    let boosted = State::new(closest.r, closest.v + closest.v.normalize() * dv);
    Ok((asymptote(closest, -1.0)?, asymptote(boosted, 1.0)?))
}

fn arrival_dv(arrival: Arrival, body: &Waypoint, v_in: &Vector3<f64>) -> f64 {
    match arrival {
        Arrival::Flyby | Arrival::Impact { .. } => 0.0,
        Arrival::Rendezvous => v_in.norm(),
        Arrival::Capture {
            periapsis,
            eccentricity,
        } => {
            // By the energy of each orbit.
            let speed = |energy: f64| (2.0 * (energy + body.mu / periapsis)).sqrt();
            speed(0.5 * v_in.norm_squared())
                - speed(-0.5 * body.mu * (1.0 - eccentricity) / periapsis)
        }
    }
}

fn integrate(mu: f64, State { r, v }: &State, dt: f64) -> Result<State> {
    let gravity = |_, &[x, y, z, vx, vy, vz]: &[f64; 6]| {
        let pull = -mu / (x * x + y * y + z * z).sqrt().powi(3);
        [vx, vy, vz, pull * x, pull * y, pull * z]
    };
    let [x, y, z, vx, vy, vz] =
        INTEGRATOR.integrate(gravity, 0.0, [r.x, r.y, r.z, v.x, v.y, v.z], dt)?;
    Ok(State::new([x, y, z], [vx, vy, vz]))
}

#[cfg(test)]
mod tests {
    use super::*;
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
