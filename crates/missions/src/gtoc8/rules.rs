//! The constants and limits of GTOC8, in kilometres, seconds, kilograms and newtons.
//!
//! # References
//! - Petropoulos (2015), Problem description for the 8th Global Trajectory Optimisation
//!   Competition, sections 4 to 6.

use periapse_astro_core::State;

pub const DAY: f64 = 86_400.0;
/// Times are seconds past this modified Julian date.
pub const EPOCH_MJD: f64 = 58_849.0;
pub const LATEST_START: f64 = 31.0 * DAY;
pub const MAX_DURATION: f64 = 3.0 * 365.25 * DAY;

pub const MU: f64 = 398_600.432_9;
pub const PARKING_RADIUS: f64 = 6378.14 + 400.0;
pub const MIN_RANGE: f64 = 6578.14;
pub const MAX_RANGE: f64 = 1e6;

pub const INITIAL_MASS: f64 = 4000.0;
pub const MIN_MASS: f64 = 1890.0;
pub const MAX_IMPULSE: f64 = 3.0;
pub const MAX_THRUST: f64 = 0.1;
pub const CHEMICAL_ISP: f64 = 450.0;
pub const ELECTRIC_ISP: f64 = 5000.0;

pub const MIN_SPACING: f64 = 15.0 * DAY;
/// The least that the smallest altitude of an observing triangle may be.
pub const MIN_HEIGHT: f64 = 10_000.0;
pub const POINTING_TOLERANCE: f64 = 0.1_f64.to_radians();
/// Repeats of a source pay more if their triangles differ in height by this factor.
pub const REPEAT_RATIO: f64 = 3.0;

/// The angular rate of the parking orbit, which crosses the x axis at time zero.
pub fn parking_rate() -> f64 {
    (MU / PARKING_RADIUS.powi(3)).sqrt()
}

/// Where every spacecraft is until its first manoeuvre.
pub fn parking_state(time: f64) -> State {
    let (sin, cos) = (parking_rate() * time).sin_cos();
    let speed = parking_rate() * PARKING_RADIUS;
    State::new(
        [PARKING_RADIUS * cos, PARKING_RADIUS * sin, 0.0],
        [-speed * sin, speed * cos, 0.0],
    )
}
