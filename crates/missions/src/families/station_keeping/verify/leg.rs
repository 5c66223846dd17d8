//! The verifier's way to fly a satellite, an hour at a time.
//!
//! The search integrates the offset from the point, under forces that it expands about the point.
//! Here the satellite itself is flown about the barycentre under the whole force (Cowell's method),
//! and the displacement that the thrust makes within the hour is added to that free path. Gravity's
//! effect on that displacement is left out: it is under 5e-4 of the thrust's.

use periapse_astro_core::ephemeris::Ephemeris;
use periapse_astro_core::{State, Vector3};
use periapse_dynamics::integrate::RungeKutta;
use periapse_dynamics::station_keeping::EarthMoon;
use periapse_dynamics::{Craft, Propagator};

use crate::Result;
use crate::families::station_keeping::model::Satellite;

pub const LEG: f64 = 3600.0;

/// The cubic through two states.
pub(super) struct Hermite([Vector3<f64>; 4]);

impl Hermite {
    pub fn new(&State { r, v }: &State, end: &State, length: f64) -> Self {
        let mean = (end.r - r) / length;
        let second = (3.0 * mean - 2.0 * v - end.v) / length;
        let third = (v + end.v - 2.0 * mean) / (length * length);
        Self([r, v, second, third])
    }

    pub fn at(&self, t: f64) -> State {
        let [r, v, second, third] = self.0;
        State::new(
            r + (v + (second + third * t) * t) * t,
            v + (2.0 * second + 3.0 * third * t) * t,
        )
    }
}

/// The whole control periods of up to an hour. Its states are offsets from the point.
pub(super) struct Leg {
    free: Hermite,
    pushed: State,
    period: f64,
    mass: f64,
    flown: u64,
    periods: u64,
}

impl Leg {
    /// From `offset`, after `flown` periods of the satellite's flight.
    pub fn new(
        satellite: &Satellite,
        system: &EarthMoon,
        station: &impl Ephemeris,
        flown: u64,
        offset: State,
    ) -> Result<Self> {
        let (period, mass) = (satellite.thruster.period(), satellite.mass);
        let periods = ((LEG / period) as u64).min(satellite.periods() - flown);
        let [start, end] = [flown, flown + periods].map(|n| EarthMoon::START + n as f64 * period);
        let craft = Craft::new(start, sum(station.state_unchecked(start), offset), mass);
        let one_step = RungeKutta::rkf78().fixed_step(2.0 * LEG);
        let propagator = Propagator::new(system).integrator(one_step);
        let free = propagator.propagate(&craft, end)?.state;
        let goal = station.state_unchecked(end);
        let last = State::new(free.r - goal.r, free.v - goal.v);
        Ok(Self {
            free: Hermite::new(&offset, &last, end - start),
            pushed: State::default(),
            period,
            mass,
            flown: 0,
            periods,
        })
    }

    pub fn has_ended(&self) -> bool {
        self.flown == self.periods
    }

    /// Flies a period under a thrust in newtons. Gives the states at its middle and its end.
    pub fn advance(&mut self, thrust: &Vector3<f64>) -> [State; 2] {
        let (half_kick, half) = (
            thrust * (0.5e-3 * self.period / self.mass),
            0.5 * self.period,
        );
        let before = self.flown as f64;
        self.flown += 1;
        [0.5, 1.0].map(|share| {
            let State { r, v } = self.pushed;
            self.pushed = State::new(r + (v + 0.5 * half_kick) * half, v + half_kick);
            sum(self.free.at((before + share) * self.period), self.pushed)
        })
    }

    /// The seconds flown.
    pub fn elapsed(&self) -> f64 {
        self.flown as f64 * self.period
    }

    /// The larger of the changes that the forces and the thrust have made in the velocity. A thrust
    /// that chatters may end where it began, so its mean change counts too.
    pub fn velocity_change(&self) -> f64 {
        let natural = self.free.at(self.elapsed()).v - self.free.at(0.0).v;
        let mean = self.pushed.r.norm() / self.elapsed();
        natural.norm().max(self.pushed.v.norm()).max(mean)
    }
}

fn sum(a: State, b: State) -> State {
    State::new(a.r + b.r, a.v + b.v)
}
