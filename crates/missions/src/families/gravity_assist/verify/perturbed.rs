//! Flies a patched trajectory from each periapsis to the next, with another integrator.

use periapse_astro_core::time::seconds_past_j2000;
use periapse_astro_core::{Body, State, Vector3, conic};
use periapse_dynamics::integrate::RungeKutta;
use periapse_dynamics::{Craft, Propagator};

use crate::Result;
use crate::families::gravity_assist::model::{Encounter, Forces};
use crate::patched::{Event, Sample, Verification};

const INTEGRATOR: RungeKutta = RungeKutta::rkf78().tolerance(1e-15);
/// RKF7(8) cannot see the error of a term that depends on time alone, as the pull of a moon on its
/// planet does, or of a planet on the Sun. These steps, in seconds, resolve the fastest of each.
const STEP_NEAR_A_PLANET: f64 = 2500.0;
const STEP_IN_CRUISE: f64 = 3e5;
/// A sample is kept each time that the craft has moved by this share of its distance.
const SAMPLE_SPACING: f64 = 0.02;

pub(crate) fn fly_again(
    forces: &Forces,
    encounters: &[Encounter],
    out: &mut Verification,
) -> Result<()> {
    for (leg, [from, to]) in encounters.array_windows().enumerate() {
        let mut fly = |craft: Craft, planet: Option<Body>, near: f64, end: f64| -> Result<Craft> {
            let step = planet.map_or(STEP_IN_CRUISE, |_| STEP_NEAR_A_PLANET);
            let propagator =
                Propagator::new(forces.field(planet, near)?).integrator(INTEGRATOR.max_step(step));
            let mut flight = propagator.fly(&forces.shift(planet, &craft, -1.0)?, end)?;
            let (mut closest, mut sampled) = (f64::INFINITY, Vector3::zeros());
            loop {
                let here = Craft::from_array(flight.time(), &flight.state());
                closest = closest.min(here.state.r.norm());
                let craft = forces.shift(planet, &here, 1.0)?;
                let ended = !flight.step()?;
                if ended || (here.state.r - sampled).norm() > SAMPLE_SPACING * here.state.r.norm() {
                    sampled = here.state.r;
                    out.path.push(Sample {
                        leg,
                        time: craft.time,
                        state: craft.state,
                    });
                }
                if ended {
                    let body = planet.unwrap_or(Body::SUN);
                    if closest < body.radius {
                        out.failures
                            .push(format!("leg {} passes through {}", leg + 1, body.name));
                    }
                    return Ok(craft);
                }
            }
        };
        let start = forces.shift(from.planet, &from.closest, 1.0)?;
        let mut craft = fly(start, from.planet, from.closest.time, from.exit.time)?;
        craft.state.v += from.exit_burn;
        craft = fly(craft, None, 0.0, to.entry.time)?;
        craft.state.v += to.entry_burn;
        craft = fly(craft, to.planet, to.closest.time, to.closest.time)?;
        let end = forces.shift(to.planet, &to.closest, 1.0)?.state;
        // Near a periapsis, a small miss along the path is a large one in velocity, so that is
        // judged by the excess speed.
        let origin = forces.origin(to.planet, to.closest.time)?;
        let excess = |State { r, v }: State| match to.planet {
            Some(planet) => {
                ((v - origin.v).norm_squared() - 2.0 * planet.mu / (r - origin.r).norm()).sqrt()
            }
            None => v.norm(),
        };
        let place = format!("the end of leg {}", leg + 1);
        out.record_miss(
            &place,
            (craft.state.r - end.r).norm(),
            (excess(craft.state) - excess(end)).abs(),
        );
    }
    Ok(())
}

/// For each leg, how far its conic, picked up where the trajectory leaves one sphere and flown
/// under the full forces, is from itself where the trajectory enters the next.
pub(crate) fn conic_misses(
    forces: &Forces,
    events: &[Event],
    encounters: &[Encounter],
) -> Result<Vec<f64>> {
    let cruise = Propagator::new(forces.field(None, 0.0)?);
    let miss = |(event, [from, to]): (&Event, &[Encounter; 2])| {
        let start = State::new(event.r, event.v_after);
        let on_conic = |time: f64| {
            conic::propagate(Body::SUN.mu, &start, time - seconds_past_j2000(event.epoch))
        };
        let craft = Craft::new(from.exit.time, on_conic(from.exit.time)?, forces.mass);
        Ok((cruise.propagate(&craft, to.entry.time)?.state.r - on_conic(to.entry.time)?.r).norm())
    };
    events
        .iter()
        .zip(encounters.array_windows())
        .map(miss)
        .collect()
}
