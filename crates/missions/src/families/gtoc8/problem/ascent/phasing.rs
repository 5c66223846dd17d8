//! Ascents that meet the Moon where it crosses the ecliptic.
//!
//! The parking orbit is a circle, so a later departure only turns an ascent about the pole. That
//! brings any crossing of the Moon's distance to the node, within one parking orbit of the right
//! time. A slightly lower throttle over the last arcs takes up the rest.

use std::f64::consts::{PI, TAU};
use std::sync::LazyLock;

use nalgebra::Rotation3;
use periapse_astro_core::conic::propagate;
use periapse_astro_core::{State, Vector3, internal::root};
use periapse_dynamics::Craft;

use super::steering::{Arc, Climb, ECCENTRIC, LONGEST, climb, impulse};
use crate::Result;
use crate::gtoc8::model::design::Step;
use crate::gtoc8::model::flight::fly_steps;
use crate::gtoc8::model::rules::{DAY, LATEST_START, MIN_RANGE, MU, moon_state, parking_rate};
use crate::gtoc8::problem::orbit::shape;

/// The arcs that are throttled: a turn and two thirds, which always reaches back past a perigee.
const TAIL: usize = 120;
/// The arcs before the Moon that are coasted, so that the last burn is never cut to a sliver.
const COASTED: usize = 2;
/// The throttle is lowered in so many steps of this size, to about half, until it brackets the
/// Moon. Larger steps could pass over a whole parking orbit. Empirical.
const THROTTLE_STEPS: (u32, f64) = (12, 0.04);
/// An ascent is kept if it is on time to this many seconds, which is about as many kilometres.
const TIME_TOLERANCE: f64 = 1e-2;

/// An ascent that ends at the Moon.
#[derive(Clone, Debug)]
pub struct Arrival {
    departure: f64,
    pub(crate) craft: Craft,
    /// From the parking orbit at time zero.
    pub(crate) steps: Vec<Step>,
}

impl Arrival {
    /// The time of the impulse.
    pub fn departure(&self) -> f64 {
        self.departure
    }

    /// The time at the Moon.
    pub fn time(&self) -> f64 {
        self.craft.time
    }

    /// The velocity relative to the Moon, km/s.
    pub fn excess_velocity(&self) -> Vector3<f64> {
        self.craft.state.v - moon_state(self.craft.time).v
    }

    /// How far from the Moon it ends when it is flown again from the parking orbit, km.
    ///
    /// # Errors
    /// Those of the integrator.
    pub fn miss(&self) -> Result<f64> {
        Ok((fly_steps(&self.steps)?.state.r - moon_state(self.time()).r).norm())
    }
}

/// The ascents by [`Method::Numerical`](super::Method::Numerical) that leave within the start window
/// and meet the Moon at a node within 380 days, in order of arrival.
///
/// They follow from the rules alone, so they are worked out once, at the first call.
pub fn arrivals() -> &'static [Arrival] {
    static ALL: LazyLock<Vec<Arrival>> =
        LazyLock::new(|| every_arrival().expect("the ascent of the rules can be flown"));
    &ALL
}

fn every_arrival() -> Result<Vec<Arrival>> {
    let arcs = climb(LONGEST, ECCENTRIC)?.arcs;
    let mut arrivals = Vec::new();
    for time in node_times() {
        let moon = moon_state(time).r;
        let is_inside = |arc: &Arc| arc.start.state.r.norm() < moon.norm();
        for (index, [arc, next]) in arcs.array_windows().enumerate().skip(TAIL + COASTED) {
            let may_leave = (-DAY..LATEST_START + DAY).contains(&(time - arc.start.time));
            if may_leave && is_inside(arc) != is_inside(next) {
                let meeting = Meeting {
                    arcs: &arcs[..=index - COASTED],
                    outbound: is_inside(arc),
                    time,
                    moon,
                };
                arrivals.extend(meeting.phase());
            }
        }
    }
    Ok(arrivals)
}

fn node_times() -> impl Iterator<Item = f64> {
    let height = |time| moon_state(time).r.z;
    (0..((LONGEST + LATEST_START) / DAY) as u32).filter_map(move |day| {
        let [from, to] = [day, day + 1].map(|day| f64::from(day) * DAY);
        (height(from) * height(to) < 0.0)
            .then(|| root::bracketed(height, (from, height(from)), (to, height(to))))
    })
}

/// One crossing of the Moon's distance, and one passage of the Moon through a node.
struct Meeting<'a> {
    arcs: &'a [Arc],
    outbound: bool,
    time: f64,
    moon: Vector3<f64>,
}

/// A [`Meeting`] flown at one throttle.
struct Attempt {
    tail: Climb,
    /// At the Moon's distance, before the ascent is turned.
    crossing: Craft,
    /// The angle by which the departure that is on time overshoots the node, whole turns included.
    phase: f64,
}

impl Meeting<'_> {
    fn attempt(&self, throttle: f64) -> Option<Attempt> {
        let last = &self.arcs[self.arcs.len() - TAIL..];
        let mut tail = Climb::from(last[0].start);
        for arc in last {
            (tail.extend(throttle, f64::INFINITY, |_, _| Ok(arc.angle))).ok()?;
        }
        let Craft { time, state, mass } = tail.end;
        let coast = time_to_range(&state, self.moon.norm(), self.outbound)?;
        let crossing = Craft::new(time + coast, propagate(MU, &state, coast).ok()?, mass);
        // The apogee lies near the negative x axis, so angles are taken from there.
        let longitude = |r: &Vector3<f64>| (-r.y).atan2(-r.x);
        let phase = parking_rate() * (self.time - crossing.time) + longitude(&crossing.state.r)
            - longitude(&self.moon);
        Some(Attempt {
            tail,
            crossing,
            phase,
        })
    }

    /// The attempt with the highest throttle whose phase is a whole number of turns.
    fn on_time(&self) -> Option<Attempt> {
        let turns = |throttle| self.attempt(throttle).map(|attempt| attempt.phase / TAU);
        let full = turns(1.0)?;
        for step in 1..=THROTTLE_STEPS.0 {
            let throttle = 1.0 - THROTTLE_STEPS.1 * f64::from(step);
            let lower = turns(throttle)?;
            if lower.floor() != full.floor() {
                let whole = full.floor() + f64::from(lower > full);
                // Rounding to zero ends the search once it is well within the tolerance.
                let resolution = 1e-2 * TIME_TOLERANCE * parking_rate() / TAU;
                let excess = |throttle| {
                    turns(throttle)
                        .map_or(0.0, |it| ((it - whole) / resolution).trunc() * resolution)
                };
                let ends = ((1.0, full - whole), (throttle, lower - whole));
                return self.attempt(root::bracketed(excess, ends.0, ends.1));
            }
        }
        None
    }

    fn phase(&self) -> Option<Arrival> {
        let Attempt {
            tail,
            crossing,
            phase,
        } = self.on_time()?;
        let early = ((phase + PI).rem_euclid(TAU) - PI) / parking_rate();
        let departure = self.time - crossing.time - early;
        let is_high = |arc: &Arc| shape(&arc.start.state).periapsis() > MIN_RANGE + 1.0;
        let is_sound = early.abs() <= TIME_TOLERANCE
            && (0.0..=LATEST_START).contains(&departure)
            && tail.arcs.iter().all(is_high);
        if !is_sound {
            return None;
        }
        let turn = Rotation3::from_axis_angle(&Vector3::z_axis(), parking_rate() * departure);
        let mut steps = vec![Step::coast(departure), Step::Impulse(turn * impulse())];
        let arcs = self.arcs[..self.arcs.len() - TAIL].iter().chain(&tail.arcs);
        steps.extend(arcs.map(|arc| Step::Arc {
            until: departure + arc.until,
            thrust: turn * arc.thrust,
        }));
        steps.push(Step::coast(self.time));
        let state = State::new(turn * crossing.state.r, turn * crossing.state.v);
        Some(Arrival {
            departure,
            craft: Craft::new(self.time, state, crossing.mass),
            steps,
        })
    }
}

/// The time until a coast passes `range` on its way out or in, if that is later in this turn.
fn time_to_range(state: &State, range: f64, outbound: bool) -> Option<f64> {
    let orbit = shape(state);
    let (axis, eccentricity) = (orbit.inverse_axis.recip(), orbit.eccentricity());
    let mean_anomaly = |range: f64, outbound: bool| {
        let rising = ((1.0 - range / axis) / eccentricity).acos();
        let eccentric = if outbound { rising } else { TAU - rising };
        eccentric - eccentricity * eccentric.sin()
    };
    let sweep =
        mean_anomaly(range, outbound) - mean_anomaly(state.r.norm(), state.r.dot(&state.v) > 0.0);
    (sweep > 0.0).then(|| sweep * (axis.powi(3) / MU).sqrt())
}
