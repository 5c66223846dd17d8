//! Flies a controller again, by another method than the search's.
//!
//! The search integrates the offset from the point, under forces that it expands about the point.
//! Here the satellite itself is flown about the barycentre under the whole force (Cowell's method),
//! an hour at a time, and the displacement that the thrust makes within the hour is added to that
//! free path. Gravity's effect on that displacement is left out: it is under 2e-4 of the thrust's.

use periapse_astro_core::ephemeris::Ephemeris;
use periapse_astro_core::{State, Vector3};
use periapse_dynamics::feedback::Controller;
use periapse_dynamics::integrate::RungeKutta;
use periapse_dynamics::station_keeping::{EarthMoon, StationKeeping};
use periapse_dynamics::three_body::Lagrange;
use periapse_dynamics::{Craft, Propagator};

use super::Satellite;
use crate::Result;

pub(super) const LEG: f64 = 3600.0;
/// A flight keeps at most about this many samples.
const SAMPLES: u64 = 250;

/// The end of a part of a flight, and the peaks within that part.
#[derive(Clone, Copy, Default)]
pub(super) struct Sample {
    /// Seconds since the start.
    pub time: f64,
    pub offset_m: Vector3<f64>,
    pub dv_m_s: f64,
    pub largest_error_m: f64,
    pub peak_thrust_n: f64,
}

pub(super) struct Flown {
    /// The last sample, with the peaks of the whole flight.
    pub whole: Sample,
    pub is_lost: bool,
    pub samples: Vec<Sample>,
}

/// The cubic through the two ends of a leg.
fn between(start: &State, end: &State, length: f64) -> impl Fn(f64) -> State + use<> {
    let State { r, v } = *start;
    let mean = (end.r - r) / length;
    let second = (3.0 * mean - 2.0 * v - end.v) / length;
    let third = (v + end.v - 2.0 * mean) / (length * length);
    move |t| {
        State::new(
            r + (v + (second + third * t) * t) * t,
            v + (2.0 * second + 3.0 * third * t) * t,
        )
    }
}

fn sum(a: State, b: State) -> State {
    State::new(a.r + b.r, a.v + b.v)
}

pub(super) fn fly_again(
    satellite: &Satellite,
    keeping: &StationKeeping,
    point: Lagrange,
    controller: &impl Controller,
) -> Result<Flown> {
    let station = keeping.system().lagrange_point(point)?;
    let one_step = RungeKutta::rkf78().fixed_step(2.0 * LEG);
    let propagator = Propagator::new(keeping.system()).integrator(one_step);
    let (thruster, period) = (satellite.thruster, satellite.thruster.period());
    let periods = (keeping.duration() / period).round() as u64;
    let (per_leg, per_sample) = ((LEG / period) as u64, periods.div_ceil(SAMPLES));

    let mut offset = State::new(satellite.start_offset, Vector3::zeros());
    let mut now = Sample {
        offset_m: 1e3 * offset.r,
        largest_error_m: 1e3 * offset.r.norm(),
        ..Sample::default()
    };
    let (mut samples, mut flown, mut is_lost) = (vec![now], 0, false);
    while flown < periods && !is_lost {
        let count = per_leg.min(periods - flown);
        let [start, end] = [flown, flown + count].map(|n| EarthMoon::START + n as f64 * period);
        let craft = Craft::new(
            start,
            sum(station.state_unchecked(start), offset),
            satellite.mass,
        );
        let (free, goal) = (
            propagator.propagate(&craft, end)?.state,
            station.state_unchecked(end),
        );
        let free = between(
            &offset,
            &State::new(free.r - goal.r, free.v - goal.v),
            end - start,
        );
        let mut pushed = State::default();
        for index in 0..count {
            let thrust = thruster.thrust_n(
                controller,
                (-1e3 * offset.r).into(),
                (-1e3 * offset.v).into(),
            );
            let thrust = Vector3::from(thrust);
            let (half_kick, half) = (thrust * (0.5e-3 * period / satellite.mass), 0.5 * period);
            for share in [0.5, 1.0] {
                pushed = State::new(
                    pushed.r + (pushed.v + 0.5 * half_kick) * half,
                    pushed.v + half_kick,
                );
                offset = sum(free((index as f64 + share) * period), pushed);
                now.largest_error_m = now.largest_error_m.max(1e3 * offset.r.norm());
            }
            flown += 1;
            now.dv_m_s += 2e3 * half_kick.norm();
            now.peak_thrust_n = now.peak_thrust_n.max(thrust.norm());
            is_lost = now.largest_error_m > 1e3 * satellite.lost_beyond;
            if is_lost || flown == periods || flown % per_sample == 0 {
                (now.time, now.offset_m) = (flown as f64 * period, 1e3 * offset.r);
                samples.push(now);
                (now.largest_error_m, now.peak_thrust_n) = (0.0, 0.0);
            }
            if is_lost {
                break;
            }
        }
    }
    let whole = samples.iter().fold(now, |whole, part| Sample {
        largest_error_m: whole.largest_error_m.max(part.largest_error_m),
        peak_thrust_n: whole.peak_thrust_n.max(part.peak_thrust_n),
        ..whole
    });
    Ok(Flown {
        whole,
        is_lost,
        samples,
    })
}
