//! The flight times at which a leg can be resonant.

use std::f64::consts::TAU;

use periapse_astro_core::conic::generic::shape;
use periapse_astro_core::constants::DAY;

use super::Plan;

/// The most that a leg may be off its resonance, in periods of the body: 9 days for the Earth. The manoeuvre grows with that, to
/// about a hundredth of the body's speed here.
pub(crate) const WINDOW: f64 = 0.025;
/// How often the body's period is sampled, since the Moon moves the Earth's by a tenth of a percent.
const PERIOD_SAMPLES: u32 = 16;

/// The period of the body that leg `index` leaves, in days, if its orbit is closed.
pub(crate) fn period_days(plan: &Plan, index: usize) -> Option<f64> {
    let (path, start) = (&plan.body(index).ephemeris, plan.dates()[index].start);
    let period_at = |time: f64| {
        let inverse_axis = shape(plan.centre_mu, path.state_at(time).ok()?.into()).inverse_axis;
        (inverse_axis > 0.0).then(|| TAU / (plan.centre_mu * inverse_axis.powi(3)).sqrt())
    };
    let step = period_at(start)? / f64::from(PERIOD_SAMPLES);
    let times = (0..PERIOD_SAMPLES).map(|count| start + f64::from(count) * step);
    let periods: Vec<_> = times.filter_map(period_at).collect();
    Some(periods.iter().sum::<f64>() / periods.len() as f64 / DAY)
}

/// The flight times that a resonance of so many `revs` of the body may have.
pub(crate) fn flight_days(period_days: f64, revs: f64) -> [f64; 2] {
    // Half of an orbit as eccentric as Mercury's takes up to 0.13 periods more or less than half the time.
    let reach = WINDOW + if revs.fract() == 0.0 { 0.0 } else { 0.15 };
    [revs - reach, revs + reach].map(|revs| revs * period_days)
}
