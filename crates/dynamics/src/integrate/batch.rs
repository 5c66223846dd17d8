//! Many trajectories at once, a SIMD lane each.

use periapse_astro_core::simd::{LaneTask, Lanes, dispatch};

use super::clock::{Clock, Limits, check_flight};
use super::model::Model;
use crate::Result;

/// One trajectory of a batch. Integrating moves `time` and `state` on towards `end`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Leg<const N: usize> {
    /// The time of `state`.
    pub time: f64,
    /// The state.
    pub state: [f64; N],
    /// The time to reach, before or after `time`.
    pub end: f64,
}

impl<const N: usize> Leg<N> {
    /// From `state` at `time` to the time `end`.
    pub fn new(time: f64, state: [f64; N], end: f64) -> Self {
        Self { time, state, end }
    }

    /// Whether the leg has reached its end, with a finite state.
    pub fn is_finished(&self) -> bool {
        self.time == self.end && self.check().is_ok()
    }

    fn check(&self) -> Result<()> {
        check_flight(self.time, &self.state, self.end)
    }

    pub(super) fn check_for(&self, model: &impl Model<N>) -> Result<()> {
        self.check()?;
        model.check(self.time, &self.state, self.end)
    }
}

/// One of `legs` a lane. A leg that `model` refuses is given no time to fly.
#[inline(always)]
pub(super) fn load<L: Lanes, const N: usize>(
    lanes: L,
    model: &impl Model<N>,
    legs: &[Leg<N>],
) -> (Clock<L>, [L; N]) {
    let end = lanes.gather(legs, |leg| {
        leg.check_for(model).map_or(leg.time, |()| leg.end)
    });
    let mut state = [lanes; N];
    for (index, component) in state.iter_mut().enumerate() {
        *component = lanes.gather(legs, |leg| leg.state[index]);
    }
    (Clock::new(lanes.gather(legs, |leg| leg.time), end), state)
}

/// An integrator that runs on lanes.
pub(super) trait LaneMethod<const N: usize> {
    /// Steps until `clock` stops ticking.
    fn fly<L: Lanes>(&self, clock: &mut Clock<L>, state: &mut [L; N]);
}

/// Flies every leg as far as it goes. The error is that of the first one that falls short.
pub(super) fn fly_all<const N: usize>(
    method: &impl LaneMethod<N>,
    model: &impl Model<N>,
    limits: &Limits,
    legs: &mut [Leg<N>],
) -> Result<()> {
    dispatch(Batch {
        method,
        model,
        limits,
        legs,
    })
}

struct Batch<'a, I, M, const N: usize> {
    method: &'a I,
    model: &'a M,
    limits: &'a Limits,
    legs: &'a mut [Leg<N>],
}

impl<I: LaneMethod<N>, M: Model<N>, const N: usize> LaneTask for Batch<'_, I, M, N> {
    type Output = Result<()>;

    #[inline(always)]
    fn run<L: Lanes>(self, lanes: L) -> Result<()> {
        let mut outcome = Ok(());
        for legs in self.legs.chunks_mut(L::WIDTH) {
            let (mut clock, mut state) = load(lanes, self.model, legs);
            self.method.fly(&mut clock, &mut state);

            let (times, ends) = (clock.time.to_array(), clock.end.to_array());
            for (lane, leg) in legs.iter_mut().enumerate() {
                let stopped = Clock::new(times[lane], ends[lane]);
                outcome = outcome
                    .and_then(|()| leg.check_for(self.model))
                    .and_then(|()| stopped.verdict(leg.end, self.limits));
                leg.time = stopped.time;
            }
            for (index, component) in state.iter().enumerate() {
                for (leg, value) in legs.iter_mut().zip(component.to_array()) {
                    leg.state[index] = value;
                }
            }
        }
        outcome
    }
}
