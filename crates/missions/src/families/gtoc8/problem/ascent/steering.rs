//! Numerical steering: one angle for each short arc, chosen in turn.

use std::f64::consts::TAU;

use periapse_astro_core::conic::propagate;
use periapse_astro_core::{State, Vector3};
use periapse_dynamics::Craft;
use periapse_optim::{Bounds, FnProblem, Local, LocalMethod};

use crate::Result;
use crate::gtoc8::model::design::Step;
use crate::gtoc8::model::flight::{fly_step, parked};
use crate::gtoc8::model::rules::{DAY, MAX_IMPULSE, MAX_THRUST, MIN_RANGE, MU, NEWTON};
use crate::gtoc8::problem::orbit::shape;

/// Soon after this the apogee passes the limit on range.
pub(super) const LONGEST: f64 = 380.0 * DAY;
/// Arcs are even in eccentric anomaly, 5° each, so that each spans enough for a row even at apogee.
const ARCS_A_TURN: f64 = 72.0;
/// The power of the eccentricity in Peloni's eq. 7, at the start and at the end.
pub(super) const ECCENTRIC: [f64; 2] = [0.07; 2];
/// The powers that [`highest`] tries first. At about -0.5 the thrust is along the velocity.
const POWERS: [f64; 4] = [-0.5, -0.3, -0.1, 0.1];
/// Leaves room for phasing to move the perigee.
const LOWEST_PERIGEE: f64 = MIN_RANGE + 50.0;
/// Kilometres of apogee that are given for one of perigee below that: far more than an arc can
/// trade.
const PENALTY: f64 = 1e3;
/// Brent's method starts from the best of so many angles, since the penalty makes two optima.
const TRIAL_ANGLES: u32 = 16;

/// An arc of constant thrust that has been flown.
#[derive(Clone, Copy)]
pub(super) struct Arc {
    pub start: Craft,
    pub until: f64,
    pub thrust: Vector3<f64>,
    /// From the horizontal towards the vertical, half way along.
    pub angle: f64,
}

/// An ascent that leaves at time zero.
pub(super) struct Climb {
    pub arcs: Vec<Arc>,
    pub end: Craft,
}

impl Climb {
    pub fn from(start: Craft) -> Self {
        Self {
            arcs: Vec::new(),
            end: start,
        }
    }

    /// Adds an arc that ends by `latest`. `aim` gives its angle from its middle and its Δv.
    pub fn extend(
        &mut self,
        throttle: f64,
        latest: f64,
        aim: impl FnOnce(&State, f64) -> Result<f64>,
    ) -> Result<()> {
        let start = self.end;
        let pace = (shape(&start.state).inverse_axis.recip() / MU).sqrt() * TAU / ARCS_A_TURN;
        let until = latest.min(start.time + pace * start.state.r.norm());
        let middle = propagate(MU, &start.state, 0.5 * (until - start.time))?;
        let newtons = throttle * MAX_THRUST;
        let angle = aim(
            &middle,
            newtons * NEWTON * (until - start.time) / start.mass,
        )?;
        let thrust = direction(&middle, angle) * newtons;
        self.end = fly_step(&start, &Step::Arc { until, thrust })?;
        self.arcs.push(Arc {
            start,
            until,
            thrust,
            angle,
        });
        Ok(())
    }
}

/// The whole impulse, along the velocity at time zero.
pub(super) fn impulse() -> Vector3<f64> {
    Vector3::y() * MAX_IMPULSE
}

pub(super) fn launched() -> Result<Craft> {
    fly_step(&parked(), &Step::Impulse(impulse()))
}

/// Full thrust for `duration`, for the apogee times a power of the eccentricity, which moves evenly
/// from the first of `powers` to the second.
pub(super) fn climb(duration: f64, [first, last]: [f64; 2]) -> Result<Climb> {
    let mut climb = Climb::from(launched()?);
    while climb.end.time < duration {
        let power = first + (last - first) * climb.end.time / duration;
        climb.extend(1.0, duration, |state, dv| best_angle(state, dv, power))?;
    }
    Ok(climb)
}

/// The [`climb`] whose powers give the highest apogee. That rises in steps, one at each perigee, so
/// the powers are scanned before they are refined.
pub(super) fn highest(duration: f64) -> Result<Climb> {
    let depth = |x: &[f64]| {
        let climb = climb(duration, [x[0], x[1]]);
        climb.map_or(f64::INFINITY, |climb| -shape(&climb.end.state).apoapsis())
    };
    let pairs = POWERS
        .iter()
        .flat_map(|&first| POWERS.map(|last| [first, last]));
    let (_, guess) = (pairs
        .filter(|[first, last]| first <= last)
        .map(|pair| (depth(&pair), pair)))
    .min_by(|a, b| a.0.total_cmp(&b.0))
    .unwrap_or_default();
    let problem = FnProblem::new(Bounds::cube(2, -1.0, 0.5)?, depth);
    let bobyqa = Local::new(LocalMethod::Bobyqa).radius(0.05).evaluations(15);
    let powers = bobyqa.refine(&problem, &guess)?.x;
    climb(duration, [powers[0], powers[1]])
}

fn direction(state: &State, angle: f64) -> Vector3<f64> {
    let (up, (sin, cos)) = (state.r.normalize(), angle.sin_cos());
    Vector3::z().cross(&up) * cos + up * sin
}

fn best_angle(state: &State, dv: f64, power: f64) -> Result<f64> {
    let cost = |angle: f64| {
        let orbit = shape(&State::new(state.r, state.v + direction(state, angle) * dv));
        PENALTY * (LOWEST_PERIGEE - orbit.periapsis()).max(0.0)
            - orbit.apoapsis() * orbit.eccentricity().powf(power)
    };
    let spacing = TAU / f64::from(TRIAL_ANGLES);
    let trials = (0..TRIAL_ANGLES).map(|index| spacing * f64::from(index));
    let (_, guess) = (trials.map(|angle| (cost(angle), angle)))
        .min_by(|a, b| a.0.total_cmp(&b.0))
        .unwrap_or_default();
    let bounds = Bounds::new([(guess - spacing, guess + spacing)])?;
    let brent = Local::new(LocalMethod::Brent).radius(0.5).tolerance(1e-4);
    Ok(brent
        .refine(&FnProblem::new(bounds, |x| cost(x[0])), &[guess])?
        .x[0])
}
