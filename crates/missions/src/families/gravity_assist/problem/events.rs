//! One decision vector, spelt out as events.

use periapse_astro_core::time;
use periapse_optim::Problem;

use super::chain::{Chain, Step};
use super::tour::Tour;
use crate::patched::{Event, EventKind, Trajectory, Verification};
use crate::search::batch::{Candidates, time_of};
use crate::search::point::outputs_at;
use crate::{Error, Result};

impl Tour {
    /// The objective at `x`, which may lie outside the bounds, or why it has none. It is what the
    /// search sees, with any penalty for a breach of a sphere of influence.
    pub fn objective(&self, x: &[f64]) -> Result<f64> {
        self.describe(x)?;
        Ok(outputs_at(self, x)[0])
    }

    /// Not yet flown again: its only failures are the limits that it breaks.
    pub(crate) fn describe(&self, x: &[f64]) -> Result<Trajectory> {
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
