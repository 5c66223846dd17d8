//! A launcher's ascent, in a plane, from a spherical planet that does not turn.
//!
//! ```
//! use periapse_astro_core::Body;
//! use periapse_dynamics::ascent::{Ascent, Ending, Programme, Stage, Vehicle};
//! use periapse_dynamics::force::Us1976;
//!
//! let rocket = Vehicle::new(50.0, &[Stage::new(3e4, 12.0, 700.0, 250.0).drag_area_m2(0.05)])?;
//! let ascent = Ascent::new(Body::EARTH.mu, Body::EARTH.radius, Us1976)?;
//! let launch = ascent.fly(&rocket, &Programme::VERTICAL)?;
//! assert_eq!(launch.ending, Ending::Complete);
//! let (speed, lost) = (launch.end.speed, launch.end.losses);
//! assert!((speed + lost.gravity + lost.drag - rocket.ideal_dv()).abs() < 1e-6);
//! # Ok::<(), periapse_dynamics::Error>(())
//! ```
//!
//! # References
//! - Alonso Zotes (2011), sections 2.2.8-2.2.10 and chapter 4.

mod launch;
mod phase;
mod programme;
mod settings;
mod vehicle;

use periapse_astro_core::check;

use crate::Result;
use crate::force::Atmosphere;
use crate::integrate::{Event, RungeKutta};
pub use launch::{Ending, Launch, Losses, Sample};
use phase::{AHEAD, ALTITUDE, CLIMB, Phase, State};
use programme::Law;
pub use programme::Programme;
pub use settings::{Ascent, Turning};
use vehicle::Stack;
pub use vehicle::{Stage, Vehicle};

const INTEGRATOR: RungeKutta = RungeKutta::dop853().tolerance(1e-10).max_steps(20_000);
/// The climb after burnout is ended by an event; this only bounds it, in seconds.
const LONGEST_CLIMB: f64 = 1e9;
const SAMPLES_A_PHASE: u32 = 100;

impl<A: Atmosphere> Ascent<A> {
    /// Flies `vehicle` by `programme`, without allocating.
    ///
    /// # Errors
    /// As [`Programme::check`]; if the limit on acceleration is not positive; or if the integration
    /// of a phase stalls or takes over 20,000 steps. A launcher that stays on the pad or comes down
    /// is not an error: see [`Ending`].
    pub fn fly(&self, vehicle: &Vehicle, programme: &Programme) -> Result<Launch> {
        self.fly_sampled(vehicle, programme, None)
    }

    /// [`Self::fly`], and samples spread evenly over each phase of the flight.
    ///
    /// # Errors
    /// As [`Self::fly`].
    pub fn trace(&self, vehicle: &Vehicle, programme: &Programme) -> Result<(Launch, Vec<Sample>)> {
        let mut samples = Vec::new();
        let launch = self.fly_sampled(vehicle, programme, Some(&mut samples))?;
        Ok((launch, samples))
    }

    fn fly_sampled(
        &self,
        vehicle: &Vehicle,
        programme: &Programme,
        samples: Option<&mut Vec<Sample>>,
    ) -> Result<Launch> {
        programme.check()?;
        let limit = self.max_acceleration;
        check::that(limit > 0.0, "the limit on acceleration", limit, "positive")?;
        let mut flight = Progress {
            state: [0.0; 9],
            launch: Launch::new(),
            samples,
        };
        let on_pad = self.phase(vehicle.at(0.0), Law::Vertical);
        let spare = on_pad.spare_acceleration(&flight.state);
        if spare <= 0.0 {
            flight.launch.pass(on_pad.sample(0.0, &flight.state));
            (flight.launch.ending, flight.launch.weakest_ignition) = (Ending::NoLiftOff, spare);
            return Ok(flight.launch);
        }

        let mut clock = 0.0;
        while clock < vehicle.burn_time() && flight.launch.ending == Ending::Complete {
            let stack = vehicle.at(clock);
            if clock > 0.0 && clock == vehicle.last_ignition() {
                flight.fly(&self.coasting(stack), programme.coast, None)?;
            }
            let is_dictated = self.turning == Turning::Dictated;
            let own_tangent = is_dictated.then(|| flight.state[CLIMB] / flight.state[AHEAD]);
            // A vertical path has no tangent to start from.
            let own_tangent = own_tangent.map(|tangent| tangent.clamp(-1e6, 1e6));
            let (law, law_ends) = programme.law_at(vehicle, clock, own_tangent);
            let phase = self.phase(stack, law);
            if vehicle.is_ignition(clock) {
                let weakest = &mut flight.launch.weakest_ignition;
                *weakest = weakest.min(phase.spare_acceleration(&flight.state));
            }
            let end = stack.until.min(law_ends);
            flight.fly(&phase, end - clock, None)?;
            clock = end;
        }
        if let Some(goal) = programme
            .climb_to
            .filter(|&goal| goal > flight.state[ALTITUDE])
        {
            flight.fly(&self.coasting(vehicle.at(clock)), LONGEST_CLIMB, Some(goal))?;
        }
        Ok(flight.launch)
    }

    fn phase(&self, stack: Stack, law: Law) -> Phase<'_, A> {
        let ascent = self;
        Phase { ascent, stack, law }
    }

    fn coasting(&self, mut stack: Stack) -> Phase<'_, A> {
        (stack.thrust, stack.mass_flow) = (0.0, 0.0);
        self.phase(stack, Law::AlongVelocity)
    }
}

/// A flight as far as it has come.
struct Progress<'a> {
    state: State,
    launch: Launch,
    samples: Option<&'a mut Vec<Sample>>,
}

impl Progress<'_> {
    /// Flies for `length`, or to the ground, or to the lower of `goal` and the apoapsis.
    fn fly<A: Atmosphere>(
        &mut self,
        phase: &Phase<'_, A>,
        length: f64,
        goal: Option<f64>,
    ) -> Result<()> {
        if self.launch.ending != Ending::Complete || length == 0.0 {
            return Ok(());
        }
        let rates = |elapsed, state: &State| phase.rates(elapsed, state);
        let trend = |elapsed, state: &State| phase.pressure_trend(elapsed, state);
        let past_goal = |_, state: &State| goal.map_or(0.0, |goal| state[ALTITUDE] - goal);
        let events = [
            Event::falling(&|_, state| state[ALTITUDE]),
            Event::falling(&trend),
            Event::rising(&past_goal),
            Event::falling(&|_, state| state[CLIMB]),
        ];
        let watched = &events[..if goal.is_some() { 4 } else { 2 }];
        self.launch.pass(phase.sample(0.0, &self.state));
        let mut flight = INTEGRATOR.fly(rates, 0.0, self.state, length)?;
        loop {
            let event = flight.next_event(watched)?;
            self.launch
                .pass(phase.sample(flight.time(), &flight.state()));
            match event {
                Some(1) => continue,
                Some(0) => self.launch.ending = Ending::CameDown,
                _ => {}
            }
            break;
        }
        if let Some(samples) = &mut self.samples {
            let mut again = INTEGRATOR.fly(rates, 0.0, self.state, length)?;
            for index in 0..=SAMPLES_A_PHASE {
                let elapsed = flight.time() * (f64::from(index) / f64::from(SAMPLES_A_PHASE));
                samples.push(phase.sample(elapsed, &again.advance_to(elapsed)?));
            }
        }
        self.state = flight.state();
        Ok(())
    }
}
