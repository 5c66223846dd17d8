//! The launch, flybys, stays and arrival, from the rows at the ends of the legs.

use std::ops::RangeInclusive;

use periapse_astro_core::constants::{DAY, G0};
use periapse_astro_core::{State, time};

use super::intervals;
use crate::bodies::equator_of;
use crate::families::mga_low_thrust::model::Vehicle;
use crate::families::mga_low_thrust::solution::Solution;
use crate::patched::verify::{broken_limits, burn, check_spheres, swing};
use crate::patched::{Arrival, Asymptote, Event, EventKind, Plan, Trajectory, Verification};
use crate::thrust::Row;
use crate::{Error, Result};

/// What a number may be outside its range by, in its own unit: a tenth of a second, or 1 mm/s.
const ROUNDING: f64 = 1e-6;

struct Checker<'a> {
    plan: &'a Plan,
    craft: &'a Vehicle,
    events: Vec<Event>,
    out: Verification,
}

pub(crate) fn check(
    plan: &Plan,
    craft: &Vehicle,
    rows: Vec<Row>,
    route: usize,
) -> Result<Solution> {
    if !rows
        .iter()
        .all(|row| (row.state.r.sum() + row.time).is_finite() && row.mass > 0.0)
    {
        return Err(Error::Point(
            "the flight has no finite state, or no mass left".to_owned(),
        ));
    }
    let mut checker = Checker {
        plan,
        craft,
        events: Vec::new(),
        out: Verification::default(),
    };
    let (defects, thrust_dv) = intervals::fly(plan, &craft.engine, &rows, &mut checker.out)?;
    let mut before = None;
    for leg in rows.chunk_by(|a, b| a.leg == b.leg) {
        let (first, last) = (&leg[0], &leg[leg.len() - 1]);
        match before.filter(|_| plan.stay_before(first.leg).is_none()) {
            Some(arrived) => checker.flyby(arrived, first)?,
            None => checker.set_off(first)?,
        }
        checker.end(first, last)?;
        before = Some(last);
    }
    let Checker {
        events, mut out, ..
    } = checker;
    check_spheres(plan, &events, &mut out)?;
    let final_mass = events
        .last()
        .and_then(|event| event.mass)
        .unwrap_or(f64::NAN);
    let mut trajectory = Trajectory {
        objective: final_mass,
        events,
        verification: out,
    };
    if craft.is_timed {
        trajectory.objective = trajectory.duration_days();
    }
    let broken = broken_limits(plan, &trajectory);
    trajectory.verification.failures.extend(broken);
    Ok(Solution {
        final_mass,
        rows,
        trajectory,
        thrust_dv,
        defects,
        route,
    })
}

impl Checker<'_> {
    fn within(&mut self, what: &str, value: f64, range: RangeInclusive<f64>) {
        let (low, high) = range.into_inner();
        if !(low - ROUNDING..=high + ROUNDING).contains(&value) {
            (self.out.failures).push(format!(
                "{what} is {value:.6}, outside its range of {low} to {high}"
            ));
        }
    }

    fn on_date(&mut self, what: &str, time: f64, dates: time::Span) {
        let days = (dates.start - time).max(time - dates.end) / DAY;
        if days > ROUNDING {
            (self.out.failures).push(format!("{what} is {days:.3} days outside {dates}"));
        }
    }

    /// Body `index` at the time of `row`, and an event there at which nothing has happened yet.
    fn meet(&self, kind: EventKind, index: usize, row: &Row) -> Result<(State, Event)> {
        let (body, State { r, v }) = (self.plan.body(index), row.state);
        let place = body.ephemeris.state_at(row.time)?;
        let event = Event {
            kind,
            body: Some(body.name.clone()),
            epoch: time::from_seconds_past_j2000(row.time)?,
            r,
            v_before: v,
            v_after: v,
            v_inf: Some((v - place.v).norm()),
            dv: 0.0,
            periapsis: None,
            asymptote: None,
            mass: Some(row.mass),
            resonance: None,
        };
        Ok((place, event))
    }

    fn after_burn(&self, mass: f64, dv: f64) -> f64 {
        mass * (-dv / (self.craft.chemical_specific_impulse * G0)).exp()
    }

    fn set_off(&mut self, row: &Row) -> Result<()> {
        let (plan, body) = (self.plan, self.plan.body(row.leg));
        let kind = if row.leg == 0 {
            EventKind::Launch
        } else {
            EventKind::Departure
        };
        let (place, mut event) = self.meet(kind, row.leg, row)?;
        let (v_inf, mut unexplained) = (row.state.v - place.v, 0.0);
        let asymptote = Asymptote::of(&v_inf, &equator_of(&body.name, plan.window.start));
        let mass = if let Some((stay, arrival)) =
            plan.stay_before(row.leg).zip(self.events.last().cloned())
        {
            let days = (row.time - time::seconds_past_j2000(arrival.epoch)) / DAY;
            self.within("the length of a stay", days, stay.days.clone());
            match stay.arrival {
                Arrival::Rendezvous => unexplained = v_inf.norm(),
                orbit => event.dv = burn(orbit, body, &v_inf),
            }
            arrival.mass.map(|mass| self.after_burn(mass, event.dv))
        } else {
            self.on_date("the launch", row.time, plan.window);
            let [least, most] = self.craft.launch_v_inf;
            self.within("the launch's excess speed", v_inf.norm(), least..=most);
            let parked = plan.parking_radius().map(|periapsis| Arrival::Capture {
                periapsis,
                eccentricity: 0.0,
            });
            let own = parked.map(|orbit| burn(orbit, body, &v_inf));
            event.dv = own.unwrap_or(v_inf.norm());
            match &plan.launch.launcher {
                Some(launcher) => Some(launcher.lift(asymptote.c3, asymptote.declination_deg)[0]),
                None => self
                    .craft
                    .mass
                    .map(|mass| self.after_burn(mass, own.unwrap_or(0.0))),
            }
        };
        self.weigh(row, mass);
        let place_name = format!("the start of leg {}", row.leg + 1);
        self.out
            .record_miss(&place_name, (row.state.r - place.r).norm(), unexplained);
        // With no excess speed there is no direction.
        event.asymptote = Some(asymptote).filter(|_| v_inf.norm() > ROUNDING);
        self.events.push(Event {
            v_before: place.v,
            ..event
        });
        Ok(())
    }

    fn weigh(&mut self, row: &Row, expected: Option<f64>) {
        let what = format!(
            "the first mass of leg {}, over that which it is left",
            row.leg + 1
        );
        self.within(&what, row.mass / expected.unwrap_or(f64::NAN), 1.0..=1.0);
    }

    fn flyby(&mut self, arrived: &Row, row: &Row) -> Result<()> {
        let (body, rules) = (self.plan.body(row.leg), &self.plan.legs[arrived.leg].flyby);
        let (place, event) = self.meet(EventKind::Flyby, row.leg, row)?;
        let (v_in, v_out) = (arrived.state.v - place.v, row.state.v - place.v);
        let half_turn = 0.5 * v_in.cross(&v_out).norm().atan2(v_in.dot(&v_out));
        let periapsis = body.mu / v_in.norm_squared() * (half_turn.sin().recip() - 1.0);
        // One that is too low is flown at the lowest, and misses by the turn that it lacks.
        let periapsis = periapsis.max(rules.periapsis_radii.start() * body.radius);
        let (entry, exit) = swing(body.mu, &v_in, &v_out, periapsis, 0.0)?;
        let apart = (arrived.state.r - place.r).norm() + (row.state.r - place.r).norm();
        let unexplained = (entry - v_in).norm() + (exit - v_out).norm();
        self.out
            .record_miss(&format!("the flyby of leg {}", row.leg), apart, unexplained);
        self.within(
            "the seconds of a flyby",
            row.time - arrived.time,
            -1e-3..=1e-3,
        );
        self.weigh(row, Some(arrived.mass));
        self.events.push(Event {
            v_before: arrived.state.v,
            periapsis: Some(periapsis),
            ..event
        });
        Ok(())
    }

    fn end(&mut self, first: &Row, row: &Row) -> Result<()> {
        let (plan, leg, number) = (self.plan, &self.plan.legs[row.leg], row.leg + 1);
        let days = (row.time - first.time) / DAY;
        self.within(
            &format!("the flight time of leg {number}"),
            days,
            leg.tof_days.clone(),
        );
        if let Some(dates) = leg.arrive {
            self.on_date(&format!("the end of leg {number}"), row.time, dates);
        }
        let last = (number == plan.legs.len()).then_some(plan.arrival);
        let Some(arrival) = leg.stay.as_ref().map(|stay| stay.arrival).or(last) else {
            return Ok(());
        };
        let (place, mut event) = self.meet(EventKind::Arrival, number, row)?;
        let (v_inf, mut unexplained) = (row.state.v - place.v, 0.0);
        match arrival {
            Arrival::Rendezvous => unexplained = v_inf.norm(),
            Arrival::Capture { .. } => {
                (event.dv, event.v_after) = (burn(arrival, &leg.to, &v_inf), place.v)
            }
            _ => {}
        }
        let name = format!("the arrival of leg {number}");
        self.out
            .record_miss(&name, (row.state.r - place.r).norm(), unexplained);
        self.events.push(Event {
            mass: Some(self.after_burn(row.mass, event.dv)),
            ..event
        });
        Ok(())
    }
}
