//! The verifier's own flight, with the controller in the loop.

use periapse_astro_core::{State, Vector3};
use periapse_dynamics::feedback::Controller;
use periapse_dynamics::station_keeping::EarthMoon;
use periapse_dynamics::three_body::Lagrange;

use super::leg::Leg;
use crate::Result;
use crate::families::station_keeping::model::Satellite;
use crate::families::station_keeping::solution::Sample;

/// A flight keeps at most about this many samples.
const SAMPLES: u64 = 250;

pub struct ClosedLoop {
    /// The last sample, with the peaks of the whole flight.
    pub whole: Sample,
    pub is_lost: bool,
    pub samples: Vec<Sample>,
}

/// The thrust in newtons that the control law asks for at this offset from the point.
pub(super) fn command(
    satellite: &Satellite,
    controller: &impl Controller,
    offset: &State,
) -> Vector3<f64> {
    let [error_m, rate_m_s] = [offset.r, offset.v].map(|part| (-1e3 * part).into());
    (satellite.thruster.thrust_n(controller, error_m, rate_m_s)).into()
}

pub fn repropagate(
    satellite: &Satellite,
    system: &EarthMoon,
    point: Lagrange,
    controller: &impl Controller,
) -> Result<ClosedLoop> {
    let station = system.lagrange_point(point)?;
    let (period, periods) = (satellite.thruster.period(), satellite.periods());
    let per_sample = periods.div_ceil(SAMPLES);

    let mut offset = State::new(satellite.start_offset, Vector3::zeros());
    let mut now = Sample {
        offset_m: 1e3 * offset.r,
        largest_error_m: 1e3 * offset.r.norm(),
        ..Sample::default()
    };
    let (mut samples, mut flown, mut is_lost) = (vec![now], 0, false);
    while flown < periods && !is_lost {
        let mut leg = Leg::new(satellite, system, &station, flown, offset)?;
        while !leg.has_ended() && !is_lost {
            let thrust = command(satellite, controller, &offset);
            for state in leg.advance(&thrust) {
                offset = state;
                now.largest_error_m = now.largest_error_m.max(1e3 * offset.r.norm());
            }
            flown += 1;
            now.dv_m_s += thrust.norm() * period / satellite.mass;
            now.peak_thrust_n = now.peak_thrust_n.max(thrust.norm());
            is_lost = now.largest_error_m > 1e3 * satellite.lost_beyond;
            if is_lost || flown == periods || flown % per_sample == 0 {
                (now.time, now.offset_m) = (flown as f64 * period, 1e3 * offset.r);
                samples.push(now);
                (now.largest_error_m, now.peak_thrust_n) = (0.0, 0.0);
            }
        }
    }
    let whole = samples.iter().fold(now, |whole, part| Sample {
        largest_error_m: whole.largest_error_m.max(part.largest_error_m),
        peak_thrust_n: whole.peak_thrust_n.max(part.peak_thrust_n),
        ..whole
    });
    Ok(ClosedLoop {
        whole,
        is_lost,
        samples,
    })
}
