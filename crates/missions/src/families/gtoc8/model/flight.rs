//! A design flown, each step from the end of the one before.

use std::f64::consts::TAU;

use periapse_astro_core::conic::generic::mass_fraction;
use periapse_astro_core::{State, Vector3, check};
use periapse_dynamics::integrate::{Taylor, Trajectory};
use periapse_dynamics::{ConstantThrust, Craft};

use super::design::Step;
use super::rules::{CHEMICAL_ISP, ELECTRIC_ISP, INITIAL_MASS, MU, moon_state, parking_state};
use crate::Result;

const INTEGRATOR: Taylor = Taylor::new(1e-16);

/// A spacecraft at time zero.
pub(crate) fn parked() -> Craft {
    Craft::new(0.0, parking_state(0.0), INITIAL_MASS)
}

/// The state and mass after a thrust in newtons that is fixed in space, or a coast if it is zero.
pub(crate) fn fly_arc(
    state: &State,
    mass: f64,
    from: f64,
    until: f64,
    thrust: &Vector3<f64>,
) -> Result<(State, f64)> {
    if *thrust == Vector3::zeros() && *state == parking_state(from) {
        return Ok((parking_state(until), mass));
    }
    let start = Craft::new(from, *state, mass).to_array();
    let end = Craft::from_array(
        until,
        &INTEGRATOR.integrate(&model(thrust), from, start, until)?,
    );
    Ok((end.state, end.mass))
}

/// All of the arc whose end [`fly_arc`] gives.
pub(crate) fn record_arc(
    start: &Craft,
    until: f64,
    thrust: &Vector3<f64>,
) -> Result<Trajectory<7>> {
    Ok(INTEGRATOR
        .fly(&model(thrust), start.time, start.to_array(), until)?
        .record()?)
}

/// The state and mass after the chemical impulse.
pub(crate) fn apply_impulse(state: &State, mass: f64, dv: &Vector3<f64>) -> (State, f64) {
    (
        State::new(state.r, state.v + dv),
        mass * mass_fraction(dv.norm(), CHEMICAL_ISP),
    )
}

pub(crate) fn fly_step(craft: &Craft, step: &Step) -> Result<Craft> {
    let Craft { time, state, mass } = *craft;
    let (time, (state, mass)) = match step {
        Step::Arc { until, thrust } => (*until, fly_arc(&state, mass, time, *until, thrust)?),
        Step::Impulse(dv) => (time, apply_impulse(&state, mass, dv)),
        Step::Flyby(direction) => {
            let moon = moon_state(time).v;
            let scale = (state.v - moon).norm() / check::length("a flyby's direction", direction)?;
            (time, (State::new(state.r, moon + direction * scale), mass))
        }
        Step::Resonance { period, angle } => {
            let (v, cosine) = resonant_velocity(&state, &moon_state(time), *period, *angle);
            check::that(
                cosine.abs() <= 1.0,
                "the period after a flyby",
                *period,
                "within its reach",
            )?;
            (time, (State::new(state.r, v), mass))
        }
    };
    Ok(Craft::new(time, state, mass))
}

/// The spacecraft after `steps`, from the parking orbit at time zero.
pub(crate) fn fly_steps(steps: &[Step]) -> Result<Craft> {
    (steps.iter()).try_fold(parked(), |craft, step| fly_step(&craft, step))
}

/// The velocity after a flyby that gives this `period`, and the cosine of the angle from the Moon's
/// velocity to the excess velocity. A cosine beyond 1 means that the period is out of reach.
///
/// # References
/// - Rincón Pérez (2016), section 3.4.
pub(crate) fn resonant_velocity(
    arrival: &State,
    moon: &State,
    period: f64,
    angle: f64,
) -> (Vector3<f64>, f64) {
    let semi_major_axis = (MU * (period / TAU).powi(2)).cbrt();
    let speed_squared = MU * (2.0 / arrival.r.norm() - 1.0 / semi_major_axis);
    let (excess, moon_speed) = ((arrival.v - moon.v).norm(), moon.v.norm());
    let cosine =
        (speed_squared - excess * excess - moon_speed * moon_speed) / (2.0 * excess * moon_speed);
    let (along, normal) = (moon.v / moon_speed, moon.r.cross(&moon.v).normalize());
    let sideways = along.cross(&normal) * angle.cos() + normal * angle.sin();
    let (sin, cos) = cosine.clamp(-1.0, 1.0).acos().sin_cos();
    (moon.v + (along * cos + sideways * sin) * excess, cosine)
}

fn model(thrust: &Vector3<f64>) -> ConstantThrust {
    ConstantThrust::new(MU, *thrust, ELECTRIC_ISP)
}
