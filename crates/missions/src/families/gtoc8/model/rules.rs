//! The constants and limits of GTOC8, in kilometres, seconds, kilograms and newtons.
//!
//! # References
//! - Petropoulos (2015), Problem description for the 8th Global Trajectory Optimisation
//!   Competition, sections 4 to 6.

use std::ops::RangeInclusive;
use std::sync::LazyLock;

use periapse_astro_core::State;
use periapse_astro_core::conic::{Elements, generic, true_from_mean};
pub use periapse_astro_core::constants::DAY;
use periapse_astro_core::constants::G0;

/// Times are seconds past this modified Julian date.
pub const EPOCH_MJD: f64 = 58_849.0;
pub const LATEST_START: f64 = 31.0 * DAY;
pub const MAX_DURATION: f64 = 3.0 * 365.25 * DAY;

pub const MU: f64 = 398_600.432_9;
pub const EARTH_RADIUS: f64 = 6378.14;
pub const PARKING_RADIUS: f64 = EARTH_RADIUS + 400.0;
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
/// The weights P of a source's three observations, if their triangles all differ by that factor.
pub const FIRST_WEIGHT: f64 = 1.0;
pub const SECOND_WEIGHT: f64 = 3.0;
pub const THIRD_WEIGHT: f64 = 6.0;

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

/// The angle that successive lines of a trajectory file may span while the engine burns.
pub const ROW_ANGLES: RangeInclusive<f64> = 0.1_f64.to_radians()..=1.0_f64.to_radians();

pub const MOON_MU: f64 = 4902.8006;
pub const MOON_RADIUS: f64 = 1737.5;
pub const MOON_SEMI_MAJOR_AXIS: f64 = 383_500.0;
pub const MIN_FLYBY_ALTITUDE: f64 = 50.0;
pub const MIN_EXCESS_SPEED: f64 = 0.25;
/// How near to the Moon a flyby must be.
pub const FLYBY_DISTANCE: f64 = 1.0;
/// By how much a flyby may change the excess speed.
pub const FLYBY_SPEED_TOLERANCE: f64 = 1e-3;

/// Of the electric engine, km/s.
pub const EXHAUST_SPEED: f64 = ELECTRIC_ISP * G0;
/// Turns newtons into kg km/s².
pub const NEWTON: f64 = 1e-3;

/// The Moon, on the conic of the statement's table 1.
pub fn moon_state(time: f64) -> State {
    static AT_EPOCH: LazyLock<State> = LazyLock::new(|| {
        let eccentricity = 0.04986;
        let elements =
            true_from_mean(164.35025_f64.to_radians(), eccentricity).map(|anomaly| Elements {
                semi_latus_rectum: MOON_SEMI_MAJOR_AXIS * (1.0 - eccentricity * eccentricity),
                eccentricity,
                inclination: 5.2586_f64.to_radians(),
                node: 98.0954_f64.to_radians(),
                argument_of_periapsis: 69.3903_f64.to_radians(),
                true_anomaly: anomaly,
            });
        (elements.and_then(|elements| elements.to_state(MU)))
            .expect("the Moon's orbit is an ellipse")
    });
    generic::propagate(MU, (*AT_EPOCH).into(), time).into()
}

/// The modified Julian date of a time.
pub fn mjd_of(time: f64) -> f64 {
    EPOCH_MJD + time / DAY
}

/// The time of a modified Julian date.
pub fn time_of(mjd: f64) -> f64 {
    (mjd - EPOCH_MJD) * DAY
}

/// Seconds past J2000, with the problem's dates taken as TDB.
pub fn past_j2000(time: f64) -> f64 {
    (EPOCH_MJD - 51_544.5) * DAY + time
}
