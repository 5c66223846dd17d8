//! The climb from the first orbit to the formation, by Lyapunov guidance, flown backwards as a
//! chain of small impulses.
//!
//! The errors from the first orbit are both speeds: that of the circular speed c = √(μ/a), which
//! stands for the energy, and that of the angular momentum h.
//!
//! ```text
//! ε = c₀ − c        d = (h − h₀) / a        Q = ½ (ε² + dᵀ W d)
//! ```
//!
//! The diagonal W weighs the momentum across the pole and about it. Since δc = −v·δv / c and
//! δh = r × δv, the gradient in the velocity, with the scale 1/a held, is
//!
//! ```text
//! ∇Q = ε v / c + (W d) × r / a
//! ```
//!
//! The thrust is along ∇Q, so Q falls fastest backwards in time. The effectivity
//! η = ‖∇Q‖ / √(ε² + ‖W d‖²) says how much thrust does here, and the throttle is u (1 + g (η − 1)).
//! The search chooses the gain g, and u and W at a few knots in time.
//!
//! Flown backwards, the formation is met exactly, and the law's slow last approach falls in the
//! first weeks, where it costs nothing.

use periapse_astro_core::{State, Vector3};

use crate::gtoc8::model::rules::{DAY, MAX_IMPULSE, MU, PARKING_RADIUS, parking_rate};

/// Full thrust, 0.1 N, on the 2027 kg that are left after the impulse, in km/s².
pub const ACCELERATION: f64 = 4.93e-8;
/// Days before the end of the climb at which the law's settings are given. They crowd towards the
/// end, where one revolution changes the orbit most. Empirical.
const KNOTS: [f64; 4] = [0.0, 100.0, 300.0, 700.0];
/// A step spans at most this much eccentric anomaly, and about [`TIME_STEP`]. Shorter ones leave
/// the refinement less to mend, but slow the design and add arcs to every programme. Empirical.
const ANOMALY_STEP: f64 = 20_f64.to_radians();
const TIME_STEP: f64 = 1.2 * DAY;
/// Ends a flight that has gone wrong. A sound one takes a few thousand.
const MAX_STEPS: usize = 20_000;
/// The rest of the thrust is kept for pointing, and for what fixed directions lose. Empirical.
pub const MAX_THROTTLE: f64 = 0.92;
/// One step removes at most this share of the miss, or the law would overshoot and chatter.
const MOST_OF_MISS: f64 = 0.2;

/// How one craft climbs.
#[derive(Clone, Copy, Debug)]
pub struct Guidance {
    /// When the climb ends.
    pub arrival: f64,
    /// u at each knot.
    pub throttle: [f64; 4],
    /// The logarithms of W about the pole, and across it.
    pub spin_weight: [f64; 4],
    pub tilt_weight: [f64; 4],
    /// g: how much the throttle falls where thrust does little.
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
    /// √(ε² + ‖d‖²): about the Δv that still lies between its start and the first orbit.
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
        let speed_error = first_speed - circular_speed;
        let momentum_error =
            state.r.cross(&state.v) - Vector3::z() * (PARKING_RADIUS * departure_speed());
        let momentum_error = momentum_error * inverse_axis;
        let miss = (speed_error * speed_error + momentum_error.norm_squared()).sqrt();

        let days = (self.arrival - time) / DAY;
        let steps = days * DAY / duration;
        if steps < -0.5 {
            return (Vector3::zeros(), miss);
        }
        let at = |values: &[f64; 4]| between_knots(values, days);
        let (spin, tilt) = (at(&self.spin_weight).exp(), at(&self.tilt_weight).exp());
        let weighted = Vector3::new(
            momentum_error.x * tilt,
            momentum_error.y * tilt,
            momentum_error.z * spin,
        );
        let gradient =
            state.v * (speed_error / circular_speed) + weighted.cross(&state.r) * inverse_axis;
        let steepness = gradient.norm().max(1e-12);
        let effectivity = steepness
            / (speed_error * speed_error + weighted.norm_squared())
                .sqrt()
                .max(1e-12);
        let wanted = at(&self.throttle) * (1.0 + self.effectivity_gain * (effectivity - 1.0));
        // The first bound fades the thrust in, so that the flight is continuous in `arrival`; the
        // second stops it from overshooting.
        let size = (wanted.clamp(0.0, MAX_THROTTLE) * (steps + 0.5).min(1.0))
            .min(MOST_OF_MISS * miss / (ACCELERATION * duration));
        (gradient * (size / steepness), miss)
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
