//! Two-body motion from a row.

use std::f64::consts::{PI, TAU};

use periapse_astro_core::State;

use super::equations::gravity;
use crate::gtoc8::model::rules::MU;

/// The least and greatest range on the conic from `start` to `end`, which is `duration` later.
pub(super) fn range_between(start: &State, end: &State, duration: f64) -> [f64; 2] {
    let (first, last) = (start.r.norm(), end.r.norm());
    let inverse_axis = 2.0 / first - start.v.norm_squared() / MU;
    let semi_latus_rectum = start.r.cross(&start.v).norm_squared() / MU;
    let (eccentricity, passes_perigee, passes_apogee) = if inverse_axis > 0.0 {
        let e_sin = start.r.dot(&start.v) * (inverse_axis / MU).sqrt();
        let e_cos = 1.0 - first * inverse_axis;
        let from = e_sin.atan2(e_cos) - e_sin;
        let until = from + (MU * inverse_axis.powi(3)).sqrt() * duration;
        let passes =
            |anomaly: f64| ((until - anomaly) / TAU).floor() > ((from - anomaly) / TAU).floor();
        (e_sin.hypot(e_cos), passes(0.0), passes(PI))
    } else {
        let turns = start.r.dot(&start.v) < 0.0 && end.r.dot(&end.v) > 0.0;
        (
            (1.0 - semi_latus_rectum * inverse_axis).sqrt(),
            turns,
            false,
        )
    };
    [
        if passes_perigee {
            semi_latus_rectum / (1.0 + eccentricity)
        } else {
            first.min(last)
        },
        if passes_apogee {
            (1.0 + eccentricity) / inverse_axis
        } else {
            first.max(last)
        },
    ]
}

/// What `listed` differs from `flown` by, once any slip in time along the orbit is taken out.
/// Rounding a date makes such a slip, and it gains a spacecraft nothing.
pub(super) fn miss_across(flown: &State, listed: &State) -> State {
    let (dr, dv) = (listed.r - flown.r, listed.v - flown.v);
    let slip = dr.dot(&flown.v) / flown.v.norm_squared().max(f64::MIN_POSITIVE);
    State::new(dr - flown.v * slip, dv - gravity(&flown.r) * slip)
}

/// Roughly the Δv that it would take to make such a miss, near `place`.
pub(super) fn worth(position_miss: f64, velocity_miss: f64, place: &State) -> f64 {
    velocity_miss + position_miss * (MU / place.r.norm().powi(3)).sqrt()
}
