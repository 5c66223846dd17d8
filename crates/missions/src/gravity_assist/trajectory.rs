//! One decision vector, spelt out and verified.

use periapse_astro_core::{Epoch, Vector3, time};
use periapse_optim::Problem;

use super::chain::{Chain, Step};
use super::{Tour, Verification, verify};
use crate::lanes::{Candidates, time_of};
use crate::mission::outputs_at;
use crate::{Error, Result};

/// What happens at an [`Event`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum EventKind {
    /// The departure from the first body.
    Launch,
    /// A deep-space manoeuvre.
    Manoeuvre,
    /// A gravity assist.
    Flyby,
    /// The end of the last leg.
    Arrival,
}

/// A change of velocity. Vectors are about the plan's centre.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Event {
    /// What happens.
    pub kind: EventKind,
    /// At which body; none for a deep-space manoeuvre.
    pub body: Option<String>,
    /// When.
    pub epoch: Epoch,
    /// Where, km.
    pub r: Vector3<f64>,
    /// Velocity before, km/s.
    pub v_before: Vector3<f64>,
    /// Velocity after, km/s.
    pub v_after: Vector3<f64>,
    /// Excess speed on approach, or at launch on leaving, km/s.
    pub v_inf: Option<f64>,
    /// What is spent, km/s. At launch, the excess speed.
    pub dv: f64,
    /// Periapsis radius of a flyby, km.
    pub periapsis: Option<f64>,
}

/// A mission as flown.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Trajectory {
    /// The (first) objective, with no penalty for a breach of a sphere of influence.
    pub objective: f64,
    /// The events in order, from launch to arrival.
    pub events: Vec<Event>,
    /// What flying it again showed.
    pub verification: Verification,
}

impl Trajectory {
    /// The sum of every event's Δv, the launch excess speed included, km/s.
    pub fn total_dv(&self) -> f64 {
        self.events.iter().map(|event| event.dv).sum()
    }

    /// Days from launch to arrival.
    pub fn duration_days(&self) -> f64 {
        let day = |event: Option<&Event>| event.map_or(0.0, |event| time::mjd2000(event.epoch));
        day(self.events.last()) - day(self.events.first())
    }
}

impl Tour {
    /// The objective at `x`, which may lie outside the bounds, or why it has none. It is what the
    /// search sees, with any penalty for a breach of a sphere of influence.
    pub fn objective(&self, x: &[f64]) -> Result<f64> {
        self.describe(x)?;
        Ok(outputs_at(self, x)[0])
    }

    /// The trajectory at `x`, flown again by a numerical integrator.
    pub fn fly(&self, x: &[f64]) -> Result<Trajectory> {
        let mut flown = self.describe(x)?;
        flown.verification = verify::fly_again(self.plan(), &flown.events, flown.verification)?;
        Ok(flown)
    }

    /// Not yet flown again: its only failures are the limits that it breaks.
    pub(super) fn describe(&self, x: &[f64]) -> Result<Trajectory> {
        let events = self.events(x)?;
        let (objective, failures) = self.assess(x);
        if !objective.is_finite() {
            return Err(Error::Point(
                "the objective is not finite at this point".to_owned(),
            ));
        }
        Ok(Trajectory {
            objective,
            events,
            verification: Verification {
                failures,
                ..Verification::default()
            },
        })
    }

    fn events(&self, x: &[f64]) -> Result<Vec<Event>> {
        let (plan, layout) = (self.plan(), &self.layout);
        periapse_astro_core::check::count("x", x.len(), self.bounds().dimension())?;
        if let Some(index) = x.iter().position(|value| !value.is_finite()) {
            return Err(Error::Point(format!(
                "x{index} is {}, but must be finite",
                x[index]
            )));
        }
        let mut mjd2000 = x[0];
        plan.from.ephemeris.span().check(time_of(mjd2000))?;
        for (leg, &days) in plan.legs.iter().zip(&x[layout.tofs..]) {
            mjd2000 += periapse_astro_core::check::positive("a flight time", days)?;
            leg.to.ephemeris.span().check(time_of(mjd2000))?;
        }
        let mut steps = Vec::new();
        Chain {
            plan,
            layout,
            x: Candidates {
                zero: 0.0,
                rows: &[x],
            },
        }
        .fly(0.0, |step| steps.push(*step));
        steps.iter().map(|step| self.event(step)).collect()
    }

    fn event(&self, step: &Step<f64>) -> Result<Event> {
        if !(step.dv + step.v_after.norm()).is_finite() {
            return Err(Error::Point(format!(
                "leg {} has no arc: its time may be too short for its revolutions, its ends in \
                 line with the centre, or a variable out of range",
                step.index + 1
            )));
        }
        let at_body = step.kind != EventKind::Manoeuvre;
        let relevant = if step.kind == EventKind::Launch {
            step.v_after
        } else {
            step.v_before
        };
        Ok(Event {
            kind: step.kind,
            body: at_body.then(|| self.plan().body(step.index).name.clone()),
            epoch: time::from_mjd2000(step.mjd2000)?,
            r: step.place.r.into(),
            v_before: step.v_before.into(),
            v_after: step.v_after.into(),
            v_inf: at_body.then(|| (relevant - step.place.v).norm()),
            dv: step.dv,
            periapsis: (step.kind == EventKind::Flyby).then_some(step.periapsis),
        })
    }
}
