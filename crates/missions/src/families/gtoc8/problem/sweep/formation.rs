//! The formation as a problem: two craft mirrored in the ecliptic, and one in it.
//!
//! All three end on circles of one radius. The [`Variables`] place those and set each climb's
//! [`Guidance`], to maximise the [`value`] of the triangles less a linear penalty for each limit that a
//! climb breaks: on its miss of the first orbit, on its Δv and on its range.

use std::array::from_fn;
use std::f64::consts::PI;

use periapse_astro_core::{State, Vector3};
use periapse_optim::{Bounds, Problem};

use super::guidance::{Guidance, Outcome, Sample, position_between};
use super::value::{self, STEP, STEPS, Triangle};
use crate::Result;
use crate::gtoc8::model::rules::{DAY, MAX_DURATION, MAX_RANGE, MU};

/// The radius of the final orbits. The score grows with it; the last 15,000 km are room to point.
const RADIUS: f64 = 0.985 * MAX_RANGE;
/// The paths run on past the end, which moves with the first impulse by less than this margin.
const END: f64 = MAX_DURATION + 8.0 * DAY;
/// The miss of the first orbit, in km/s, that the refinement mends at no cost: a day of thrust.
const FREE_MISS: f64 = 0.004;
/// The most that it is asked to mend: twelve days of thrust.
const MENDABLE_MISS: f64 = 0.05;
/// In millions of km, for a km/s of miss, a km/s of Δv, and a range of twice the limit. Each is
/// well above what breaking its limit could gain, as an exact penalty must be: all 3.4 km/s earn
/// about 220.
const MISS_PENALTY: f64 = 500.0;
const DV_PENALTY: f64 = 300.0;
const RANGE_PENALTY: f64 = 1000.0;

/// The range of each of the [`Variables`]. Empirical.
const INCLINATION_DEG: [f64; 2] = [40.0, 85.0];
const PHASE: [f64; 2] = [-0.5, PI + 0.5];
const LEAD: [f64; 2] = [-1.0, 1.0];
const ARRIVAL_DAYS: [f64; 2] = [450.0, 950.0];
const EFFECTIVITY_GAIN: [f64; 2] = [0.0, 2.0];
const THROTTLE: [f64; 2] = [0.05, 1.3];
const LOG_WEIGHT: [f64; 2] = [-2.5, 2.5];

/// Minimises the negative of the [`value`], in kilometres, plus penalties.
pub struct Formations {
    bounds: Bounds,
    /// The Δv that the pair's climb, and the in-plane craft's, may take.
    climb_dv: [f64; 2],
}

/// The paths of the pair's first craft and of the in-plane one, in order of time.
pub struct Formation {
    pub pair: Vec<Sample>,
    pub in_plane: Vec<Sample>,
}

impl Formations {
    pub fn new(climb_dv: [f64; 2]) -> Result<Self> {
        let law = [
            &[ARRIVAL_DAYS, EFFECTIVITY_GAIN][..],
            &[THROTTLE; 4],
            &[LOG_WEIGHT; 4],
        ]
        .concat();
        let ranges = [
            &[INCLINATION_DEG, PHASE, LEAD][..],
            &law,
            &law,
            &[LOG_WEIGHT; 4],
        ]
        .concat();
        let bounds = Bounds::new(ranges.into_iter().map(Into::into))?;
        Ok(Self { bounds, climb_dv })
    }
}

/// A point of [`Formations`]. Each array is for the pair's first craft, and then the in-plane one.
struct Variables {
    /// Of the final orbits, and the angle from the node at [`END`].
    inclinations: [f64; 2],
    phases: [f64; 2],
    guidance: [Guidance; 2],
}

impl Variables {
    /// Reads `x` in the order of [`Formations::new`].
    fn of(x: &[f64]) -> Self {
        let mut values = x.iter().copied();
        let mut next = || values.next().unwrap_or(f64::NAN);
        // The in-plane craft is `lead` past the point opposite the pair.
        let (inclination_deg, phase, lead) = (next(), next(), next());
        let mut guidance = [(); 2].map(|()| Guidance {
            arrival: next() * DAY,
            effectivity_gain: next(),
            throttle: from_fn(|_| next()),
            spin_weight: from_fn(|_| next()),
            tilt_weight: [0.0; 4],
        });
        // Only the pair has any momentum across the pole.
        guidance[0].tilt_weight = from_fn(|_| next());
        Self {
            inclinations: [inclination_deg.to_radians(), 0.0],
            phases: [phase, phase + PI + lead],
            guidance,
        }
    }
}

/// Flies the pair's first craft (role 0) or the in-plane one (role 1).
fn fly_back(x: &[f64], role: usize, visit: impl FnMut(Sample)) -> Outcome {
    let variables = Variables::of(x);
    let (inclination, phase) = (variables.inclinations[role], variables.phases[role]);
    let (node, top) = (
        Vector3::x(),
        Vector3::new(0.0, inclination.cos(), inclination.sin()),
    );
    let (sin, cos) = phase.sin_cos();
    let speed = (MU / RADIUS).sqrt();
    let state = State::new(
        (node * cos + top * sin) * RADIUS,
        (top * cos - node * sin) * speed,
    );
    variables.guidance[role].fly_back(END, state, visit)
}

/// Whether both climbs begin near enough to the first orbit for a refinement to join them to it.
pub fn can_be_reached(x: &[f64]) -> bool {
    (0..2).all(|role| fly_back(x, role, |_| ()).miss < MENDABLE_MISS)
}

impl Problem for Formations {
    fn bounds(&self) -> &Bounds {
        &self.bounds
    }

    fn evaluate(&self, x: &[f64], outputs: &mut [f64]) {
        let mut positions = [[Vector3::zeros(); STEPS]; 2];
        let mut penalty = 0.0;
        for (role, positions) in positions.iter_mut().enumerate() {
            let (mut unfilled, mut later) = (STEPS, None);
            let outcome = fly_back(x, role, |sample| {
                let Some(later) = later.replace(sample) else {
                    return;
                };
                while unfilled > 0 && (unfilled - 1) as f64 * STEP >= sample.time {
                    unfilled -= 1;
                    positions[unfilled] = position_between(&sample, &later, unfilled as f64 * STEP);
                }
            });
            penalty += MISS_PENALTY * (outcome.miss - FREE_MISS).max(0.0)
                + DV_PENALTY * (outcome.dv - self.climb_dv[role]).max(0.0)
                + RANGE_PENALTY * (outcome.greatest_range / MAX_RANGE - 1.0).max(0.0);
            if unfilled > 0 {
                penalty = f64::INFINITY;
            }
        }
        let triangle = |step: usize| Triangle::new(&positions[0][step], &positions[1][step]);
        outputs[0] = 1e6 * (penalty - value::of_mission(triangle));
    }
}

impl Formation {
    pub fn of(x: &[f64]) -> Self {
        let [pair, in_plane] = [0, 1].map(|role| {
            let mut path = Vec::new();
            fly_back(x, role, |sample| path.push(sample));
            path.reverse();
            path
        });
        Self { pair, in_plane }
    }

    pub fn triangle(&self, time: f64) -> Triangle {
        let position = |path: &[Sample]| {
            let index = interval(path, time);
            position_between(&path[index], &path[index + 1], time)
        };
        Triangle::new(&position(&self.pair), &position(&self.in_plane))
    }
}

/// The sample that begins the interval which holds `time`, or the nearest interval.
pub fn interval(path: &[Sample], time: f64) -> usize {
    path.partition_point(|sample| sample.time <= time)
        .clamp(1, path.len() - 1)
        - 1
}
