//! One decision vector, spelt out as events.

use periapse_astro_core::conic::generic::mass_fraction;
use periapse_astro_core::{Vector3, check, time};
use periapse_optim::Problem;

use super::chain::Chain;
use super::step::Step;
use super::tour::Tour;
use crate::bodies::equator_of;
use crate::patched::verify::broken_limits;
use crate::patched::{Asymptote, Event, EventKind, Resonance, Trajectory, Verification};
use crate::search::batch::{Candidates, time_of};
use crate::search::point::{outputs_at, outside};
use crate::{Error, Result};

impl Tour {
    /// The objective at `x`, which may lie outside the bounds, or why it has none. It is what the
    /// search sees, with any penalty for a breach of a sphere of influence. A mass delivered is
    /// positive, though the search minimises its negative.
    ///
    /// # Errors
    /// If `x` has another length, a date outside an ephemeris, or a leg with no arc.
    pub fn objective(&self, x: &[f64]) -> Result<f64> {
        self.describe(x)?;
        Ok(self.sign() * outputs_at(self, x)[0])
    }

    /// Turns what is minimised into the objective.
    pub(crate) fn sign(&self) -> f64 {
        if self.plan().craft.is_some() {
            -1.0
        } else {
            1.0
        }
    }

    /// Not yet flown again: its only failures are the limits that it breaks.
    pub(crate) fn describe(&self, x: &[f64]) -> Result<Trajectory> {
        let tour = self.sized_for(x);
        let mut flown = Trajectory {
            events: tour.events(x)?,
            objective: self.sign() * tour.plain_objective(x),
            verification: Verification::default(),
        };
        if !flown.objective.is_finite() {
            return Err(Error::Point(
                "the objective is not finite at this point".to_owned(),
            ));
        }
        let failures = [
            outside(tour.bounds(), x),
            broken_limits(tour.plan(), &flown),
        ];
        flown.verification.failures = failures.concat();
        Ok(flown)
    }

    /// Whether `x` has variables for resonances that it does not use.
    pub(crate) fn is_padded(&self, x: &[f64]) -> bool {
        let Some(own) = x.get(..self.bounds().dimension()) else {
            return false;
        };
        matches!((self.sized_for(x).events(x), self.events(own)), (Ok(a), Ok(b)) if a == b)
    }

    fn events(&self, x: &[f64]) -> Result<Vec<Event>> {
        let (plan, layout) = (self.plan(), &self.layout);
        check::count("x", x.len(), self.bounds().dimension())?;
        if let Some(index) = x.iter().position(|value| !value.is_finite()) {
            return Err(Error::Point(format!(
                "x{index} is {}, but must be finite",
                x[index]
            )));
        }
        for (leg, &days) in plan.legs.iter().zip(&x[layout.tofs..]) {
            if leg.arrive.is_none() {
                check::positive("a flight time", days)?;
            }
        }
        let (mut steps, rows) = (Vec::new(), &[x]);
        let x = Candidates { zero: 0.0, rows };
        Chain { plan, layout, x }.fly(0.0, |step| steps.push(*step));
        for step in steps.iter().filter(|it| it.kind != EventKind::Manoeuvre) {
            let span = plan.body(step.index).ephemeris.span();
            span.check(time_of(step.mjd2000))?;
        }
        let events = steps.iter().map(|step| self.event(step));
        let mut events = events.collect::<Result<Vec<_>>>()?;
        self.weigh(&mut events);
        Ok(events)
    }

    fn event(&self, step: &Step<f64>) -> Result<Event> {
        let plan = self.plan();
        if !(step.dv + step.v_after.norm()).is_finite() {
            return Err(Error::Point(format!(
                "leg {} has no arc: its time may be too short for its revolutions, its ends in \
                 line with the centre, or a variable out of range",
                step.index + 1
            )));
        }
        let body = (step.kind != EventKind::Manoeuvre).then(|| &plan.body(step.index).name);
        let is_parked = step.kind == EventKind::Launch && plan.leaves_the_centre();
        let relevant = match step.kind.sets_off() {
            true => step.v_after,
            false => step.v_before,
        };
        let v_inf: Vector3<f64> = (relevant - step.place.v).into();
        let left = body.filter(|_| step.kind.sets_off() && !is_parked);
        let [body_revs, craft_revs] = step.resonance;
        Ok(Event {
            kind: step.kind,
            body: body.cloned(),
            epoch: time::from_mjd2000(step.mjd2000)?,
            r: step.place.r.into(),
            v_before: step.v_before.into(),
            v_after: step.v_after.into(),
            v_inf: (body.is_some() && !is_parked).then(|| (relevant - step.place.v).norm()),
            dv: step.dv,
            periapsis: (step.kind == EventKind::Flyby).then_some(step.periapsis),
            asymptote: left.map(|name| Asymptote::of(&v_inf, &equator_of(name, plan.window.start))),
            mass: None,
            resonance: (body_revs > 0.0).then(|| Resonance::new(body_revs, craft_revs)),
        })
    }

    /// Sets the mass after each event, as far as it is known.
    fn weigh(&self, events: &mut [Event]) {
        let plan = self.plan();
        let lifted = (plan.launch.launcher.as_ref().zip(events[0].asymptote))
            .map(|(launcher, it)| launcher.lift(it.c3, it.declination_deg)[0]);
        events[0].mass = lifted;
        let Some(craft) = plan.craft else { return };
        let mut mass = lifted.or(craft.mass);
        for event in &mut events[usize::from(lifted.is_some())..] {
            mass = mass.map(|mass| mass * mass_fraction(event.dv, craft.specific_impulse));
            event.mass = mass;
        }
    }
}
