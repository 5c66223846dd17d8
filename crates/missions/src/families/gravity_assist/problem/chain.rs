//! From decision vectors to events and costs, a candidate a lane.

use std::f64::consts::TAU;

use periapse_astro_core::constants::DAY;
use periapse_astro_core::simd::{Lanes, Real, Vec3};
use periapse_astro_core::{State, conic, flyby};
use periapse_lambert::Izzo;

use super::layout::Layout;
use crate::patched::spheres::{Arcs, Sphere};
use crate::patched::{Arrival, EventKind, FlybyModel, Leg, Model, Plan};
use crate::search::batch::{Candidates, state_of};

/// An event in each lane.
#[derive(Clone, Copy)]
pub(crate) struct Step<R> {
    pub kind: EventKind,
    /// The index of the body, or of the leg for a manoeuvre.
    pub index: usize,
    pub mjd2000: R,
    /// The body's state. At a manoeuvre, the spacecraft's.
    pub place: State<Vec3<R>>,
    pub v_before: Vec3<R>,
    pub v_after: Vec3<R>,
    pub dv: R,
    /// Zero unless it is a flyby.
    pub periapsis: R,
}

/// What a whole candidate adds up to.
#[derive(Clone, Copy)]
pub(crate) struct Totals<R> {
    pub cost: R,
    pub dv: R,
    pub days: R,
    pub c3: R,
    /// The largest share by which a flyby is below its lowest periapsis.
    pub depth: R,
    /// The sum of the breaches of [spheres of influence](crate::patched::spheres).
    pub breach: R,
    /// v∞ · V on arrival.
    pub push: R,
}

pub(crate) struct Chain<'a, L> {
    pub plan: &'a Plan,
    pub layout: &'a Layout,
    pub x: Candidates<'a, L>,
}

impl<L: Lanes> Chain<'_, L> {
    /// Flies the mission `delay_days` late, showing `record` each event in order.
    #[inline(always)]
    pub fn fly(&self, delay_days: f64, mut record: impl FnMut(&Step<L>)) -> Totals<L> {
        let (plan, layout, zero) = (self.plan, self.layout, self.x.zero);
        let mut totals = Totals {
            cost: zero,
            dv: zero,
            days: zero,
            c3: zero,
            depth: zero - 1.0,
            breach: zero,
            push: zero,
        };
        let mut mjd2000 = self.x.variable(0) + delay_days;
        let mut place = state_of(&*plan.from.ephemeris, mjd2000);
        let mut v_before = place.v;
        for (index, leg) in plan.legs.iter().enumerate() {
            let days = self.x.variable(layout.tofs + index);
            let target = state_of(&*leg.to.ephemeris, mjd2000 + days);
            let kind = if index == 0 {
                EventKind::Launch
            } else {
                EventKind::Flyby
            };
            let mut step = Step {
                kind,
                index,
                mjd2000,
                place,
                v_before,
                v_after: v_before,
                dv: zero,
                periapsis: zero,
            };
            let (mut arc_days, mut coast) = (days, None);
            if let Model::Mga1Dsm { .. } = plan.model {
                self.aim(&mut step);
                self.charge(&step, &mut totals);
                record(&step);
                let coast_days = days * self.x.variable(layout.fractions + index);
                let start = State {
                    r: place.r,
                    v: step.v_after,
                };
                coast = Some(start);
                step.place = conic::generic::propagate(plan.centre_mu, start, coast_days * DAY);
                step.kind = EventKind::Manoeuvre;
                step.mjd2000 = mjd2000 + coast_days;
                step.v_before = step.place.v;
                step.periapsis = zero;
                arc_days = days - coast_days;
            }
            (step.v_after, v_before) = self.arc(leg, index, step.place.r, target.r, arc_days);
            self.join(&mut step);
            self.charge(&step, &mut totals);
            record(&step);
            let second = State {
                r: step.place.r,
                v: step.v_after,
            };
            let arcs = Arcs {
                body: (mjd2000, place),
                first: (mjd2000, coast.unwrap_or(second)),
                second: (step.mjd2000, second),
                end: mjd2000 + days,
            };
            let v_inf = (v_before - target.v).norm();
            totals.breach = totals.breach + self.lingering(&layout.spheres[index], arcs, v_inf);
            totals.cost = totals.cost + days * leg.cost_per_day;
            totals.days = totals.days + days;
            mjd2000 = mjd2000 + days;
            place = target;
        }
        let step = self.arrive(mjd2000, place, v_before);
        self.charge(&step, &mut totals);
        record(&step);
        totals
    }

    #[inline(always)]
    fn arc(
        &self,
        leg: &Leg,
        index: usize,
        from: Vec3<L>,
        to: Vec3<L>,
        days: L,
    ) -> (Vec3<L>, Vec3<L>) {
        let branch = match self.layout.branches[index] {
            Some(variable) => self.x.variable(variable).nearest_integer(),
            None => self.x.zero,
        };
        // 0 is the direct arc; 2n − 1 and 2n are the short and long periods with n revolutions.
        let revs = (branch * 0.5 + 0.25).nearest_integer();
        let long_period = (revs * 2.0 - branch).less(0.5);
        let solver = Izzo::new(self.plan.centre_mu).direction(leg.direction);
        let (v1, v2) = solver.solve_lanes(from, to, days * DAY, revs, long_period);
        match self.layout.offsets.get(index) {
            Some([first, second]) => (
                v1 + Vec3::constant(days, first),
                v2 + Vec3::constant(days, second),
            ),
            None => (v1, v2),
        }
    }

    /// The breach of a leg that keeps within the sphere of the body that it leaves. `v_inf` is its
    /// excess speed on arrival.
    #[inline(always)]
    fn lingering(&self, sphere: &Sphere, arcs: Arcs<L>, v_inf: L) -> L {
        let (plan, (start, body), (manoeuvre, _)) = (self.plan, arcs.body, arcs.second);
        let (distance, v_out) = (body.r.norm(), (arcs.first.1.v - body.v).norm());
        let mut days = arcs.end - start;
        if let Model::Mga1Dsm { .. } = plan.model {
            days = days.min(
                sphere
                    .longest_wait_days(plan, distance)
                    .max(manoeuvre - start),
            );
        }
        let mut doubtful = sphere.may_hold(plan, distance, v_out, days);
        if sphere.is_return {
            // An early manoeuvre may cancel the excess speed.
            doubtful = doubtful | sphere.may_hold(plan, distance, v_inf, arcs.end - manoeuvre);
        }
        sphere.lingering(plan, doubtful, arcs)
    }

    /// Sets the velocity after a launch or flyby of MGA-1DSM from its own variables.
    #[inline(always)]
    fn aim(&self, step: &mut Step<L>) {
        let State { r, v } = step.place;
        let v_inf = if step.index == 0 {
            // Uniform over the sphere, in axes along the body's velocity and its orbit's normal.
            let (along, normal) = (v.unit(), r.cross(v).unit());
            let (sin, cos) = (self.x.variable(2) * TAU).sin_cos();
            let up = self.x.variable(3) * -2.0 + 1.0;
            let level = along.mul_add(cos, normal.cross(along) * sin);
            step.dv = self.x.variable(1);
            normal.mul_add(up, level * (-up.square() + 1.0).sqrt()) * step.dv
        } else {
            let (body, flyby) = (self.plan.body(step.index), step.index - 1);
            step.periapsis = self.x.variable(self.layout.radii + flyby) * body.radius;
            let angle = self.x.variable(self.layout.plane_angles + flyby);
            flyby::generic::unpowered(body.mu, step.v_before - v, v, step.periapsis, angle)
        };
        step.v_after = v + v_inf;
    }

    /// Sets what it takes to go from the velocity before to the one after.
    #[inline(always)]
    fn join(&self, step: &mut Step<L>) {
        let (EventKind::Flyby, Model::Mga(model)) = (step.kind, &self.plan.model) else {
            step.dv = (step.v_after - step.v_before).norm();
            return;
        };
        let Leg { to, flyby, .. } = &self.plan.legs[step.index - 1];
        let (v_in, v_out) = (step.v_before - step.place.v, step.v_after - step.place.v);
        let lowest = match model {
            FlybyModel::UnlimitedTurn => 0.0,
            _ => flyby.periapsis_radii.start() * to.radius,
        };
        let passage = match model {
            FlybyModel::PeriapsisBurn => flyby::generic::powered(to.mu, v_in, v_out),
            _ => flyby::generic::turn_limited(to.mu, v_in, v_out, self.x.zero + lowest),
        };
        (step.dv, step.periapsis) = (passage.dv, passage.periapsis);
    }

    #[inline(always)]
    fn arrive(&self, mjd2000: L, place: State<Vec3<L>>, v_before: Vec3<L>) -> Step<L> {
        let index = self.plan.legs.len();
        let v_inf = (v_before - place.v).norm();
        let (dv, v_after) = match self.plan.arrival {
            // Zero, but still NaN if the last arc failed.
            Arrival::Flyby | Arrival::Impact { .. } => (v_inf * 0.0, v_before),
            Arrival::Rendezvous => (v_inf, place.v),
            Arrival::Capture {
                periapsis,
                eccentricity,
            } => {
                let mu = self.plan.body(index).mu;
                (
                    flyby::generic::capture_dv(mu, v_inf, periapsis, eccentricity),
                    place.v,
                )
            }
        };
        Step {
            kind: EventKind::Arrival,
            index,
            mjd2000,
            place,
            v_before,
            v_after,
            dv,
            periapsis: self.x.zero,
        }
    }

    #[inline(always)]
    fn charge(&self, step: &Step<L>, totals: &mut Totals<L>) {
        let costs = &self.plan.costs;
        let cost = match step.kind {
            EventKind::Launch => {
                totals.c3 = step.dv.square();
                (step.dv - costs.free_launch_v_inf).max(0.0) * costs.launch
            }
            EventKind::Manoeuvre => step.dv * costs.manoeuvres,
            EventKind::Flyby => {
                let Leg { to, flyby, .. } = &self.plan.legs[step.index - 1];
                let lowest = flyby.periapsis_radii.start() * to.radius;
                let below = -step.periapsis + lowest;
                let sphere = &self.layout.spheres[step.index];
                let highest = sphere.highest_periapsis(to, step.place.r.norm());
                let beyond = -highest / step.periapsis.min(f64::MAX) + 1.0;
                totals.breach = totals.breach + beyond.max(0.0);
                let mut dv = step.dv;
                match flyby.penalty_per_km {
                    Some(penalty) => dv = dv + below.max(0.0) * penalty,
                    None => totals.depth = totals.depth.max(below * lowest.recip()),
                }
                // A flyby with no turn is infinitely far out, which must not make a NaN of no cost.
                dv * flyby.weight + step.periapsis.min(f64::MAX) * flyby.cost_per_periapsis_km
            }
            EventKind::Arrival => {
                let State { r, v } = step.place;
                totals.push = (step.v_before - v).dot(v);
                let energy =
                    step.v_before.norm_squared() * 0.5 - r.norm().recip() * self.plan.centre_mu;
                step.dv * costs.arrival - energy * costs.final_energy
            }
        };
        totals.cost = totals.cost + cost;
        totals.dv = totals.dv + step.dv;
    }
}

impl<R: Real> Totals<R> {
    #[inline(always)]
    pub fn objective(&self, arrival: Arrival) -> R {
        match arrival {
            Arrival::Impact {
                initial_mass,
                specific_impulse,
            } => {
                conic::generic::mass_fraction(self.cost, specific_impulse)
                    * self.push.abs()
                    * -initial_mass
            }
            _ => self.cost,
        }
    }
}
