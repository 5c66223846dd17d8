//! An integration in progress: dense output and events over any method.

use periapse_astro_core::{check, internal::root};

use super::event::Event;
use super::trajectory::{Polynomial, Trajectory};
use crate::Result;

/// Event functions are examined at this many points of each step.
pub(super) const PROBES: usize = 8;

/// The method that drives a [`Flight`]. Only this crate implements it.
pub trait Stepper<const N: usize>: Steps<N> {}

impl<S: Steps<N>, const N: usize> Stepper<N> for S {}

pub trait Steps<const N: usize> {
    /// Takes one step, unless the end is reached.
    fn advance(&mut self) -> Result<bool>;
    /// The time and state after the last step.
    fn front(&self) -> (f64, [f64; N]);
    /// The state within the last step.
    fn polynomial(&mut self) -> Polynomial<'_, N>;
}

/// An integration that goes on only as far as it is asked to.
///
/// Stopping on the way reads the method's interpolant, and changes no step.
#[derive(Clone, Debug)]
pub struct Flight<S, const N: usize> {
    stepper: S,
    /// Where the caller is, which is within the stepper's last step.
    time: f64,
    state: [f64; N],
    end: f64,
}

impl<S: Stepper<N>, const N: usize> Flight<S, N> {
    pub(super) fn new(stepper: S, end: f64) -> Self {
        let (time, state) = stepper.front();
        Self {
            stepper,
            time,
            state,
            end,
        }
    }

    /// The time reached.
    pub fn time(&self) -> f64 {
        self.time
    }

    /// The state at [`Self::time`].
    pub fn state(&self) -> [f64; N] {
        self.state
    }

    /// Goes to the end of the next step. It is false if the flight had already ended.
    ///
    /// # Errors
    /// [`StepCap`](crate::Error::StepCap) once the integrator has used all its steps, and
    /// [`Stalled`](crate::Error::Stalled) where no step meets the tolerance.
    pub fn step(&mut self) -> Result<bool> {
        let moves = self.look_ahead()?;
        (self.time, self.state) = self.stepper.front();
        Ok(moves)
    }

    /// Goes to the end, and gives the state there.
    ///
    /// # Errors
    /// As [`Self::step`].
    pub fn finish(&mut self) -> Result<[f64; N]> {
        while self.step()? {}
        Ok(self.state)
    }

    /// Goes on to `time`, and gives the state there.
    ///
    /// # Errors
    /// As [`Self::step`], or if `time` is not between the time reached and the end.
    pub fn advance_to(&mut self, time: f64) -> Result<[f64; N]> {
        let ahead = (self.time.min(self.end)..=self.time.max(self.end)).contains(&time);
        let rule = "between the time reached and the end of the flight";
        check::that(ahead, "the time", time, rule)?;
        let sign = (self.end - self.time).signum();
        while (time - self.stepper.front().0) * sign > 0.0 && self.step()? {}
        self.move_within_step(time)
    }

    /// Goes on to the first of `events` and gives its index, or to the end and gives `None`.
    /// Call it again for the one after.
    ///
    /// A function that is zero at the start has not crossed. Two zeros within an eighth of a
    /// step may be missed, so look for a grazing contact through the closest approach. Of events
    /// at the same instant, the first in the list is reported.
    ///
    /// # Errors
    /// As [`Self::step`], or if an event's function is NaN.
    pub fn next_event(&mut self, events: &[Event<'_, N>]) -> Result<Option<usize>> {
        while self.look_ahead()? {
            if let Some(index) = self.cross_step(events)? {
                return Ok(Some(index));
            }
        }
        Ok(None)
    }

    /// Goes to the end, keeping all that lies between. Only recording allocates.
    ///
    /// # Errors
    /// As [`Self::step`].
    pub fn record(&mut self) -> Result<Trajectory<N>> {
        Ok(self.record_until(&[])?.0)
    }

    /// As [`Self::next_event`], and keeps all that lies between.
    ///
    /// # Errors
    /// As [`Self::next_event`].
    pub fn record_until(
        &mut self,
        events: &[Event<'_, N>],
    ) -> Result<(Trajectory<N>, Option<usize>)> {
        let (mut trajectory, mut event) = (Trajectory::new(self.time, self.state), None);
        while event.is_none() && self.look_ahead()? {
            event = self.cross_step(events)?;
            trajectory.push(self.stepper.polynomial(), (self.time, self.state));
        }
        Ok((trajectory, event))
    }

    /// Goes to the first event in the rest of the stepper's last step, or else to that step's end.
    fn cross_step(&mut self, events: &[Event<'_, N>]) -> Result<Option<usize>> {
        let front = self.stepper.front();
        let polynomial = self.stepper.polynomial();
        let mut before = (self.time, self.state);
        for probe in (1..=PROBES).filter(|_| !events.is_empty()) {
            let time = self.time + (front.0 - self.time) * (probe as f64 / PROBES as f64);
            let after = if probe == PROBES {
                front
            } else {
                (time, polynomial.at(time))
            };
            if let Some((index, time)) = first_event(events, &polynomial, &before, &after)? {
                self.move_within_step(time)?;
                return Ok(Some(index));
            }
            before = after;
        }
        (self.time, self.state) = front;
        Ok(None)
    }

    /// Makes sure that the stepper is ahead of the caller, unless the flight has ended.
    fn look_ahead(&mut self) -> Result<bool> {
        Ok(self.time != self.stepper.front().0 || self.stepper.advance()?)
    }

    fn move_within_step(&mut self, time: f64) -> Result<[f64; N]> {
        let (front, mut state) = self.stepper.front();
        if time != front {
            state = self.stepper.polynomial().at(time);
        }
        for component in state {
            check::finite("a component of the interpolated state", component)?;
        }
        (self.time, self.state) = (time, state);
        Ok(state)
    }
}

/// The index and time of the earliest event between two points of one step.
fn first_event<const N: usize>(
    events: &[Event<'_, N>],
    polynomial: &Polynomial<'_, N>,
    (start, before): &(f64, [f64; N]),
    (end, after): &(f64, [f64; N]),
) -> Result<Option<(usize, f64)>> {
    let mut first: Option<(usize, f64)> = None;
    for (index, Event { function, crossing }) in events.iter().enumerate() {
        let (near, far) = (function(*start, before), function(*end, after));
        check::that(!far.is_nan(), "an event function", far, "a number")?;
        if crossing.is_between(near, far, end < start) {
            let along = |time| function(time, &polynomial.at(time));
            let time = root::bracketed(along, (*start, near), (*end, far));
            if first.is_none_or(|(_, other)| (time - start).abs() < (other - start).abs()) {
                first = Some((index, time));
            }
        }
    }
    Ok(first)
}
