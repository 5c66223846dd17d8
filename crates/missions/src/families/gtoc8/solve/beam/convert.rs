//! From two impulses to continuous thrust, by way of a Sims-Flanagan leg.
//!
//! # References
//! - Peloni et al. (2016), "Continuous-thrust conversion".

use nalgebra::{Matrix6, Vector6};
use periapse_astro_core::{State, Vector3};
use periapse_dynamics::Craft;
use periapse_lambert::SimsFlanagan;

use super::steer::{Steering, Throttles, fly_impulses, jacobians};
use crate::gtoc8::model::design::Step;
use crate::gtoc8::model::flight::fly_step;
use crate::gtoc8::model::rules::{MAX_RANGE, MAX_THRUST, MIN_MASS};
use crate::gtoc8::problem::orbit::{USEFUL_RANGE, shape};

/// The arcs of a leg, two to six days each. Checkpoints hold this many throttles.
pub(super) const SEGMENTS: usize = 8;
/// A miss in velocity counts as the distance that it makes in so many seconds: about the time in
/// which an orbit like the Moon's turns a radian.
const DRIFT_TIME: f64 = 3e5;
/// The miss that is left by the impulses, and then by continuous thrust, km. The first need only
/// start the second, which is well inside the 35 km that 0.1° allows the lowest triangle.
const TOLERANCES: [f64; 2] = [300.0, 2.0];
/// Covers the error of the cubic that stands for the range within an arc, km.
const RANGE_MARGIN: f64 = 500.0;
/// The points of an arc at which that cubic is checked.
const RANGE_SAMPLES: u32 = 8;

/// The equal arcs of a leg.
pub(super) fn arcs(from: f64, until: f64, throttles: &Throttles<SEGMENTS>) -> [Step; SEGMENTS] {
    std::array::from_fn(|index| Step::Arc {
        until: until - (until - from) * (SEGMENTS - 1 - index) as f64 / SEGMENTS as f64,
        thrust: throttles[index] * MAX_THRUST,
    })
}

/// The throttles that take `start` to the state `goal` at the time `until` within every limit, and
/// the spacecraft then. The two impulses that do so are the first guess.
pub(super) fn convert(
    engine: &SimsFlanagan,
    start: &Craft,
    until: f64,
    goal: &State,
    impulses: &Throttles<2>,
) -> Option<(Throttles<SEGMENTS>, Craft)> {
    let duration = until - start.time;
    let scale = Matrix6::from_diagonal(&stack(Vector3::repeat(1.0), Vector3::repeat(DRIFT_TIME)));
    let miss = |end: &Craft| scale * stack(end.state.r - goal.r, end.state.v - goal.v);
    let about = |throttles: &Throttles<SEGMENTS>, tolerance| {
        Some(Steering {
            jacobians: jacobians(start, duration, throttles)?.map(|jacobian| scale * jacobian),
            limit: 1.0,
            tolerance,
        })
    };
    let guess = std::array::from_fn(|index| impulses[2 * index / SEGMENTS]);
    let rough = about(&guess, TOLERANCES[0])?.solve(&guess, |throttles| {
        Some((miss(&fly_impulses(engine, start, duration, throttles)?), ()))
    })?;
    let exact = about(&rough.throttles, TOLERANCES[1])?.solve(&rough.throttles, |throttles| {
        let mut path = [*start; SEGMENTS + 1];
        for (index, arc) in arcs(start.time, until, throttles).iter().enumerate() {
            path[index + 1] = fly_step(&path[index], arc).ok()?;
        }
        Some((miss(&path[SEGMENTS]), path))
    })?;
    let end = exact.outcome[SEGMENTS];
    let is_sound = exact.shortfall == 0.0
        && end.mass >= MIN_MASS
        && exact.outcome.array_windows().all(stays_in_range);
    is_sound.then_some((exact.throttles, end))
}

fn stack(r: Vector3<f64>, v: Vector3<f64>) -> Vector6<f64> {
    Vector6::new(r.x, r.y, r.z, v.x, v.y, v.z)
}

fn stays_in_range(ends: &[Craft; 2]) -> bool {
    let duration = ends[1].time - ends[0].time;
    let [(first, rise), (last, last_rise)] = ends.map(|Craft { state, .. }| {
        let range = state.r.norm();
        (range, state.r.dot(&state.v) / range * duration)
    });
    let hermite = |s: f64| {
        let bulge = (1.0 - s) * (rise - (last - first)) - s * (last_rise - (last - first));
        first + s * (last - first) + s * (1.0 - s) * bulge
    };
    let mut ranges =
        (0..=RANGE_SAMPLES).map(|it| hermite(f64::from(it) / f64::from(RANGE_SAMPLES)));
    ranges.all(|range| range <= MAX_RANGE - RANGE_MARGIN)
        // A penalty keeps the perigee near the useful range; this only refuses one far below it.
&& shape(&ends[1].state).periapsis() >= 0.5 * USEFUL_RANGE[0]
}
