//! What flying a trajectory again showed.

use periapse_astro_core::State;

const MAX_POSITION_MISS: f64 = 1.0;
const MAX_VELOCITY_MISS: f64 = 1e-6;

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
