//! The climb from the first orbit to the formation, flown backwards as a chain of small impulses.
//!
//! A feedback law steers the energy and the angular momentum towards those of the first orbit.
//! Flown backwards, the formation is met exactly, and the law's slow last approach falls in the
//! first weeks, where it costs nothing.

use periapse_astro_core::{State, Vector3};

use crate::gtoc8::model::rules::{DAY, MAX_IMPULSE, MU, PARKING_RADIUS, parking_rate};

/// Full thrust on the heaviest that a craft can be after its impulse, in km/s².
pub const ACCELERATION: f64 = 4.93e-8;
/// Days before the end of the climb at which the law's settings are given.
const KNOTS: [f64; 4] = [0.0, 100.0, 300.0, 700.0];
/// A step spans at most this much eccentric anomaly, and about this much time.
const ANOMALY_STEP: f64 = 20_f64.to_radians();
const TIME_STEP: f64 = 1.2 * DAY;
const MAX_STEPS: usize = 20_000;
/// The rest of the thrust is kept for aiming, and for what fixed directions lose.
pub const MAX_THROTTLE: f64 = 0.92;

/// How one craft climbs.
#[derive(Clone, Copy, Debug)]
pub struct Guidance {
    /// When the climb ends.
    pub arrival: f64,
    pub throttle: [f64; 4],
    /// The logarithms of the weights of the angular momentum about the pole, and across it.
    pub spin_weight: [f64; 4],
    pub tilt_weight: [f64; 4],
    /// How much the throttle falls where thrust does little.
    pub effectivity_gain: f64,
}

/// A point of a path, with the acceleration there as a share of [`ACCELERATION`].
#[derive(Clone, Copy, Debug)]
pub struct Sample {
    pub time: f64,
    pub state: State,
    pub throttle: Vector3<f64>,
}

/// What a climb cost, and how far it went wrong.
#[derive(Clone, Copy, Debug, Default)]
pub struct Outcome {
    /// km/s.
    pub dv: f64,
    /// The Δv that still lies between its start and the first orbit.
    pub miss: f64,
    pub greatest_range: f64,
}

/// The speed just after a whole impulse along the parking orbit.
pub fn departure_speed() -> f64 {
    parking_rate() * PARKING_RADIUS + MAX_IMPULSE
}

impl Guidance {
    /// Flies from `state` at time `end` back past time zero, and shows each sample to `visit`.
    pub fn fly_back(&self, end: f64, mut state: State, mut visit: impl FnMut(Sample)) -> Outcome {
        let (mut time, mut outcome) = (end, Outcome::default());
        for _ in 0..MAX_STEPS {
            let range = state.r.norm();
            let inverse_axis = 2.0 / range - state.v.norm_squared() / MU;
            let rate = (MU * inverse_axis).sqrt() * inverse_axis;
            let anomaly = ANOMALY_STEP.min(rate * TIME_STEP);
            let duration = anomaly * range * inverse_axis / rate;
            let (throttle, miss) = self.steer(time, duration, &state, inverse_axis);
            let half_kick = throttle * (0.5 * ACCELERATION * duration);
            outcome.dv += 2.0 * half_kick.norm();
            outcome.miss = miss;
            outcome.greatest_range = outcome.greatest_range.max(range);
            if !miss.is_finite() {
                break;
            }
            state.v -= half_kick;
            visit(Sample {
                time,
                state,
                throttle,
            });
            if time < 0.0 {
                break;
            }
            state.v -= half_kick;
            time += drift(&mut state, -anomaly);
        }
        outcome
    }

    /// The throttle, forwards in time, and the Δv back to the first orbit.
    fn steer(
        &self,
        time: f64,
        duration: f64,
        state: &State,
        inverse_axis: f64,
    ) -> (Vector3<f64>, f64) {
        let first_speed = (2.0 * MU / PARKING_RADIUS - departure_speed().powi(2)).sqrt();
        let circular_speed = (MU * inverse_axis).sqrt();
        let energy = first_speed - circular_speed;
        let excess = state.r.cross(&state.v) - Vector3::z() * (PARKING_RADIUS * departure_speed());
        let excess = excess * inverse_axis;
        let miss = (energy * energy + excess.norm_squared()).sqrt();

        let days = (self.arrival - time) / DAY;
        let steps = days * DAY / duration;
        if steps < -0.5 {
            return (Vector3::zeros(), miss);
        }
        let at = |values: &[f64; 4]| between_knots(values, days);
        let (spin, tilt) = (at(&self.spin_weight).exp(), at(&self.tilt_weight).exp());
        let weighted = Vector3::new(excess.x * tilt, excess.y * tilt, excess.z * spin);
        let uphill = state.v * (energy / circular_speed) + weighted.cross(&state.r) * inverse_axis;
        let slope = uphill.norm().max(1e-12);
        let effectivity = slope
            / (energy * energy + weighted.norm_squared())
                .sqrt()
                .max(1e-12);
        let wanted = at(&self.throttle) * (1.0 + self.effectivity_gain * (effectivity - 1.0));
        // The first bound fades the thrust in, so that the flight is continuous in `arrival`; the
        // second stops it from overshooting.
        let size = (wanted.clamp(0.0, MAX_THROTTLE) * (steps + 0.5).min(1.0))
            .min(0.2 * miss / (ACCELERATION * duration));
        (uphill * (size / slope), miss)
    }
}

fn between_knots(values: &[f64; 4], days: f64) -> f64 {
    let index = KNOTS[1..3].partition_point(|&knot| knot < days);
    let share = ((days - KNOTS[index]) / (KNOTS[index + 1] - KNOTS[index])).clamp(0.0, 1.0);
    values[index] + share * (values[index + 1] - values[index])
}

/// Moves along an ellipse by a step of eccentric anomaly, which needs no iteration, and gives the
/// time taken (Battin 1999, eq. 4.41).
fn drift(state: &mut State, anomaly: f64) -> f64 {
    let State { r, v } = *state;
    let range = r.norm();
    let axis = (2.0 / range - v.norm_squared() / MU).recip();
    let (root, radial) = ((axis / MU).sqrt(), r.dot(&v) / MU);
    let (sin, cos) = anomaly.sin_cos();
    let new_range = axis + (range - axis) * cos + radial * MU * root * sin;
    let g = axis * radial * (1.0 - cos) + range * root * sin;
    state.r = r * (1.0 - axis / range * (1.0 - cos)) + v * g;
    state.v =
        r * (-axis / root * sin / (range * new_range)) + v * (1.0 - axis / new_range * (1.0 - cos));
    g + axis * root * (anomaly - sin)
}

/// The cubic through two samples, at a time between them.
pub fn position_between(early: &Sample, late: &Sample, time: f64) -> Vector3<f64> {
    let span = late.time - early.time;
    let s = (time - early.time) / span;
    let chord = late.state.r - early.state.r;
    let bend = (early.state.v * span - chord) * (1.0 - s) - (late.state.v * span - chord) * s;
    early.state.r + chord * s + bend * (s * (1.0 - s))
}
