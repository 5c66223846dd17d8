//! From decision vectors to events, a candidate a lane.

use std::f64::consts::{FRAC_PI_2, TAU};

use periapse_astro_core::constants::DAY;
use periapse_astro_core::simd::{Lanes, Mask, Vec3};
use periapse_astro_core::{State, conic, flyby};
use periapse_lambert::Izzo;

use super::layout::Layout;
use super::resonant::{Aim, Approach, Timing};
use super::step::{Step, Totals};
use crate::patched::parking;
use crate::patched::spheres::{Arcs, Sphere, through_the_centre};
use crate::patched::{EventKind, Leg, Model, Plan};
use crate::search::batch::{Candidates, state_of};

pub(crate) struct Chain<'a, L> {
    pub plan: &'a Plan,
    pub layout: &'a Layout,
    pub x: Candidates<'a, L>,
}

/// Where a leg ends, and when.
#[derive(Clone, Copy)]
struct Goal<L: Lanes> {
    days: L,
    mjd2000: L,
    body: State<Vec3<L>>,
    /// Only if the leg is resonant in some lane.
    timing: Option<Timing<L>>,
}

impl<L: Lanes> Chain<'_, L> {
    /// Flies the mission `delay_days` late, showing `record` each event in order.
    #[inline(always)]
    pub fn fly(&self, delay_days: f64, mut record: impl FnMut(&Step<L>)) -> Totals<L> {
        let (plan, layout) = (self.plan, self.layout);
        let mut totals = Totals::new(self.x.zero);
        let mut mjd2000 = self.x.variable(0) + delay_days;
        let mut place = state_of(&*plan.from.ephemeris, mjd2000);
        let (mut kind, mut v) = (EventKind::Launch, place.v);
        for (index, leg) in plan.legs.iter().enumerate() {
            let goal = self.goal(index, mjd2000, place, delay_days, &mut totals);
            if let (0, Some(angle), Some(radius)) =
                (index, layout.parking_angle, plan.parking_radius())
            {
                place = parking::behind(plan.centre_mu, radius, goal.body, self.x.variable(angle));
                v = place.v;
            }
            let start = Step::new(kind, index, mjd2000, place, v);
            v = self.leg(start, &goal, &mut totals, &mut record);
            totals.cost = totals.cost + goal.days * leg.cost_per_day;
            totals.days = totals.days + goal.days;
            (kind, mjd2000, place) = (EventKind::Flyby, goal.mjd2000, goal.body);

            let next = layout.legs.get(index + 1);
            if next.is_some_and(|next| next.stay.is_none()) {
                continue;
            }
            let mut step = Step::new(EventKind::Arrival, index + 1, mjd2000, place, v);
            step.arrive(
                plan,
                leg.stay.as_ref().map_or(plan.arrival, |it| it.arrival),
            );
            totals.charge(plan, layout, &mut step);
            record(&step);
            if let Some(stay) = next.and_then(|next| next.stay) {
                let days = self.x.variable(stay);
                totals.cost = totals.cost + days * leg.cost_per_day;
                totals.days = totals.days + days;
                mjd2000 = mjd2000 + days;
                place = state_of(&*leg.to.ephemeris, mjd2000);
                (kind, v) = (EventKind::Departure, place.v);
            }
        }
        totals
    }

    /// The end of leg `index`, which leaves `body` at `start`.
    #[inline(always)]
    fn goal(
        &self,
        index: usize,
        start: L,
        body: State<Vec3<L>>,
        delay_days: f64,
        totals: &mut Totals<L>,
    ) -> Goal<L> {
        let (leg, mut days) = (
            &self.plan.legs[index],
            self.x.variable(self.layout.tofs + index),
        );
        let (shortest, longest) = (*leg.tof_days.start(), *leg.tof_days.end());
        let (mut allowed, mut date) = ([self.x.zero + shortest, self.x.zero + longest], None);
        if leg.arrive.is_some() {
            date = Some(days + delay_days);
            days = days + delay_days - start;
            let excess = (-days + shortest).max(days - longest) / longest;
            totals.mistiming = totals.mistiming.max(excess);
            // A leg that starts after its end has an arc all the same, to lead the search back.
            days = L::select(days.greater(0.0), days, allowed[0]);
            allowed = [days; 2];
        }
        let mut timing = None;
        if let Some(resonant) = &self.layout.legs[index].resonant {
            let timed = resonant.time(&self.x, body, days, allowed);
            (days, timing) = (timed.days, timed.is_resonant.any().then_some(timed));
        }
        let mjd2000 = date.unwrap_or(start + days);
        Goal {
            days,
            mjd2000,
            body: state_of(&*leg.to.ephemeris, mjd2000),
            timing,
        }
    }

    /// Flies from `start` to `goal`, by way of any manoeuvre, and gives the velocity there.
    #[inline(always)]
    fn leg(
        &self,
        mut start: Step<L>,
        goal: &Goal<L>,
        totals: &mut Totals<L>,
        record: &mut impl FnMut(&Step<L>),
    ) -> Vec3<L> {
        let (plan, layout, index, zero) = (self.plan, self.layout, start.index, self.x.zero);
        let is_aimed = matches!(plan.model, Model::Mga1Dsm { .. });
        let (mut revs, long_period) = self.branch(index);
        // The lanes that coast to a manoeuvre, and for how long.
        let mut coast = None;
        if is_aimed {
            self.aim(&mut start);
            let days = goal.days * self.x.variable(layout.fractions + index);
            coast = Some((zero.at_least(0.0), days));
        }
        if let (Some(resonant), Some(timing)) = (&layout.legs[index].resonant, goal.timing) {
            let aim = resonant.aim(
                &self.x,
                timing,
                self.approach(&start),
                goal.body,
                (revs, long_period),
            );
            self.steer(&mut start, timing, aim);
            let (lanes, days) = coast.unwrap_or((timing.is_resonant, zero));
            coast = Some((lanes, L::select(timing.is_resonant, aim.coast_days, days)));
            revs = L::select(timing.is_resonant, zero, revs);
        }

        let (mut from, mut days) = (start.place, goal.days);
        if let Some((lanes, coast_days)) = coast {
            from.v = start.v_after;
            from = conic::generic::propagate(plan.centre_mu, from, coast_days * DAY);
            if !is_aimed {
                from.r = Vec3::select(lanes, from.r, start.place.r);
            }
            days = days - coast_days;
        }
        let (v1, v2) = self.arc(index, from.r, goal.body.r, days, (revs, long_period));
        if !is_aimed {
            start.v_after = match coast {
                Some((lanes, _)) => Vec3::select(lanes, start.v_after, v1),
                None => v1,
            };
            start.join(plan);
        }
        totals.charge(plan, layout, &mut start);
        record(&start);

        let first = State {
            r: start.place.r,
            v: start.v_after,
        };
        let mut arcs = Arcs {
            body: (start.mjd2000, start.place),
            first: (start.mjd2000, first),
            second: (start.mjd2000, State { r: from.r, v: v1 }),
            end: start.mjd2000 + goal.days,
        };
        if let Some((lanes, coast_days)) = coast {
            arcs.second.0 = start.mjd2000 + coast_days;
            let mut step = Step::new(EventKind::Manoeuvre, index, arcs.second.0, from, from.v);
            (step.v_after, step.dv) = (v1, L::select(lanes, (v1 - from.v).norm(), zero));
            totals.charge(plan, layout, &mut step);
            record(&step);
        }
        let sphere = &layout.legs[index].sphere;
        let first_days = coast.map_or(goal.days, |it| L::select(it.0, it.1, goal.days));
        if !sphere.is_surely_left(plan, start.place.r, first.v - start.place.v, first_days) {
            let v_inf = (v2 - goal.body.v).norm();
            totals.breach =
                totals.breach + self.lingering(sphere, arcs, coast.map(|it| it.0), v_inf);
        }
        if goal.timing.is_some() {
            totals.breach = totals.breach + sphere.meeting(plan, start.resonance, arcs);
        }
        if plan.is_about_a_planet() && !plan.ignores_spheres {
            let end = State {
                r: goal.body.r,
                v: v2,
            };
            totals.breach = totals.breach + through_the_centre(plan, arcs.second.1, end, days);
            if let Some((lanes, days)) = coast {
                let depth = through_the_centre(plan, first, from, days);
                totals.breach = totals.breach + L::select(lanes, depth, zero);
            }
        }
        v2
    }

    /// The revolutions of a leg's Lambert arc, and whether it is the one of longer period.
    #[inline(always)]
    fn branch(&self, index: usize) -> (L, L::Mask) {
        let branch = match self.layout.legs[index].branch {
            Some(variable) => self.x.variable(variable).nearest_integer(),
            None => self.x.zero,
        };
        // As in `branch_of`.
        let revs = (branch * 0.5 + 0.25).nearest_integer();
        (revs, (revs * 2.0 - branch).less(0.5))
    }

    #[inline(always)]
    fn arc(
        &self,
        index: usize,
        from: Vec3<L>,
        to: Vec3<L>,
        days: L,
        (revs, long_period): (L, L::Mask),
    ) -> (Vec3<L>, Vec3<L>) {
        let solver = Izzo::new(self.plan.centre_mu).direction(self.layout.legs[index].direction);
        let (v1, v2) = solver.solve_lanes(from, to, days * DAY, revs, long_period);
        match self.layout.offsets.get(index) {
            Some([first, second]) => (
                v1 + Vec3::constant(days, first),
                v2 + Vec3::constant(days, second),
            ),
            None => (v1, v2),
        }
    }

    /// The breach of a leg that keeps within the sphere of the body that it leaves. It has a
    /// manoeuvre in the lanes `coasting`, and `v_inf` is its excess speed on arrival.
    #[inline(always)]
    fn lingering(&self, sphere: &Sphere, arcs: Arcs<L>, coasting: Option<L::Mask>, v_inf: L) -> L {
        let (plan, (start, body), (manoeuvre, _)) = (self.plan, arcs.body, arcs.second);
        let (distance, v_out) = (body.r.norm(), (arcs.first.1.v - body.v).norm());
        let mut days = arcs.end - start;
        if let Some(lanes) = coasting {
            let wait = sphere.longest_wait_days(plan, distance);
            days = L::select(lanes, days.min(wait.max(manoeuvre - start)), days);
        }
        let mut doubtful = sphere.may_hold(plan, distance, v_out, days);
        if sphere.is_return {
            // An early manoeuvre may cancel the excess speed.
            doubtful = doubtful | sphere.may_hold(plan, distance, v_inf, arcs.end - manoeuvre);
        }
        sphere.lingering(plan, doubtful, arcs)
    }

    /// The excess speed with which the craft sets off, where that is a variable.
    #[inline(always)]
    fn speed(&self, step: &Step<L>) -> L {
        match (self.layout.legs[step.index].speed, &self.plan.model) {
            (Some(variable), Model::Mga1Dsm { .. }) if step.index == 0 => self.x.variable(variable),
            // Up to the body's own speed, and finest where it is small.
            (Some(variable), _) => self.x.variable(variable).square() * step.place.v.norm(),
            (None, _) => self.x.zero,
        }
    }

    /// Sets the start of a leg of MGA-1DSM from its own variables.
    #[inline(always)]
    fn aim(&self, step: &mut Step<L>) {
        let State { r, v } = step.place;
        let [first, second] = self.layout.legs[step.index].aim;
        let (first, second) = (self.x.variable(first), self.x.variable(second));
        let v_inf = if step.kind.sets_off() {
            // Uniform over the sphere, in axes along the body's velocity and its orbit's normal.
            let (along, normal) = (v.unit(), r.cross(v).unit());
            let (sin, cos) = (first * TAU).sin_cos();
            let up = second * -2.0 + 1.0;
            let level = along.mul_add(cos, normal.cross(along) * sin);
            step.dv = self.speed(step);
            normal.mul_add(up, level * (-up.square() + 1.0).sqrt()) * step.dv
        } else {
            let body = self.plan.body(step.index);
            step.periapsis = first * body.radius;
            flyby::generic::unpowered(body.mu, step.v_before - v, v, step.periapsis, second)
        };
        step.v_after = v + v_inf;
    }

    /// What a resonant leg has to start from. A craft that sets off may go any way: as if it came
    /// square to the body's path, and could turn through a right angle.
    #[inline(always)]
    fn approach(&self, step: &Step<L>) -> Approach<L> {
        let body = step.place;
        if step.kind.sets_off() {
            return Approach {
                body,
                v_inf: body.v.cross(body.r.cross(body.v)).unit() * self.speed(step),
                turn: self.x.zero + FRAC_PI_2,
            };
        }
        let Leg { to, flyby, .. } = &self.plan.legs[step.index - 1];
        let v_inf = step.v_before - body.v;
        let lowest = flyby.periapsis_radii.start() * to.radius;
        let e = v_inf.norm_squared() * (lowest / to.mu) + 1.0;
        let turn = e.constant(1.0).atan2((e.square() - 1.0).sqrt()) * 2.0;
        Approach { body, v_inf, turn }
    }

    /// Starts a resonant leg as `aim` says. In MGA-1DSM the excess speed is given, and a flyby
    /// turns it only as far towards that as its periapsis allows.
    #[inline(always)]
    fn steer(&self, step: &mut Step<L>, timing: Timing<L>, aim: Aim<L>) {
        let (lanes, mut v_inf) = (timing.is_resonant, aim.v_inf);
        let is_aimed = matches!(self.plan.model, Model::Mga1Dsm { .. });
        if is_aimed && step.kind.sets_off() {
            v_inf = v_inf.unit() * step.dv;
        } else if is_aimed {
            let Leg { to, flyby, .. } = &self.plan.legs[step.index - 1];
            let (lowest, highest) = flyby.periapsis_radii.clone().into_inner();
            let v_in = step.v_before - step.place.v;
            let wanted = flyby::generic::turn_limited(to.mu, v_in, v_inf, self.x.zero);
            let periapsis = (wanted.periapsis.max(lowest * to.radius)).min(highest * to.radius);
            // With `v_inf` as the reference, this plane angle turns towards it.
            let angle = self.x.zero - FRAC_PI_2;
            v_inf = flyby::generic::unpowered(to.mu, v_in, v_inf, periapsis, angle);
            step.periapsis = L::select(lanes, periapsis, step.periapsis);
        }
        step.v_after = Vec3::select(lanes, step.place.v + v_inf, step.v_after);
        step.resonance = [timing.body_revs, aim.craft_revs];
    }
}
