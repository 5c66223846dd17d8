//! The events of a tour in each lane, and what each costs.

use periapse_astro_core::conic::generic::mass_fraction;
use periapse_astro_core::simd::{Lanes, Vec3};
use periapse_astro_core::{State, flyby};

use super::layout::Layout;
use crate::patched::{Arrival, EventKind, FlybyModel, Leg, Model, Plan};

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
    /// The body's and the craft's revolutions, if a resonant leg starts here; or zeros.
    pub resonance: [R; 2],
}

/// What a whole candidate adds up to.
#[derive(Clone, Copy)]
pub(crate) struct Totals<R> {
    pub cost: R,
    pub dv: R,
    pub days: R,
    pub c3: R,
    /// The launch's excess velocity, and its Δv.
    pub launch: (Vec3<R>, R),
    /// The largest share by which a flyby is below its lowest periapsis.
    pub depth: R,
    /// The largest share by which a leg that ends on a date is too short or too long.
    pub mistiming: R,
    /// The sum of the breaches of [spheres of influence](crate::patched::spheres), and of the centre.
    pub breach: R,
    /// The excess velocity on arrival, and the body's own.
    pub arrival: [Vec3<R>; 2],
}

impl<L: Lanes> Step<L> {
    /// An event at which nothing has happened yet.
    #[inline(always)]
    pub fn new(
        kind: EventKind,
        index: usize,
        mjd2000: L,
        place: State<Vec3<L>>,
        v: Vec3<L>,
    ) -> Self {
        let zero = mjd2000.constant(0.0);
        Self {
            kind,
            index,
            mjd2000,
            place,
            v_before: v,
            v_after: v,
            dv: zero,
            periapsis: zero,
            resonance: [zero; 2],
        }
    }

    /// Sets what it takes to go from the velocity before to the one after.
    #[inline(always)]
    pub fn join(&mut self, plan: &Plan) {
        let (EventKind::Flyby, Model::Mga(model)) = (self.kind, &plan.model) else {
            self.dv = (self.v_after - self.v_before).norm();
            return;
        };
        let Leg { to, flyby, .. } = &plan.legs[self.index - 1];
        let (v_in, v_out) = (self.v_before - self.place.v, self.v_after - self.place.v);
        let lowest = match model {
            FlybyModel::UnlimitedTurn => 0.0,
            _ => flyby.periapsis_radii.start() * to.radius,
        };
        let passage = match model {
            FlybyModel::PeriapsisBurn => flyby::generic::powered(to.mu, v_in, v_out),
            _ => flyby::generic::turn_limited(to.mu, v_in, v_out, self.dv.constant(lowest)),
        };
        (self.dv, self.periapsis) = (passage.dv, passage.periapsis);
    }

    /// Makes it an arrival of this kind.
    #[inline(always)]
    pub fn arrive(&mut self, plan: &Plan, arrival: Arrival) {
        let v_inf = (self.v_before - self.place.v).norm();
        self.dv = arrival.burn(plan.body(self.index).mu, v_inf);
        if matches!(arrival, Arrival::Rendezvous | Arrival::Capture { .. }) {
            self.v_after = self.place.v;
        }
    }
}

impl<L: Lanes> Totals<L> {
    #[inline(always)]
    pub fn new(zero: L) -> Self {
        let none = Vec3::new(zero, zero, zero);
        Self {
            cost: zero,
            dv: zero,
            days: zero,
            c3: zero,
            launch: (none, zero),
            depth: zero - 1.0,
            mistiming: zero - 1.0,
            breach: zero,
            arrival: [none; 2],
        }
    }

    /// Adds `step`. Where the craft sets off from an orbit, its Δv becomes the burn from there.
    #[inline(always)]
    pub fn charge(&mut self, plan: &Plan, layout: &Layout, step: &mut Step<L>) {
        let costs = &plan.costs;
        let cost = match step.kind {
            EventKind::Launch => {
                self.c3 = step.dv.square();
                if let Some(radius) = plan
                    .parking_radius()
                    .filter(|_| layout.parking_angle.is_none())
                {
                    step.dv = flyby::generic::capture_dv(plan.from.mu, step.dv, radius, 0.0);
                }
                self.launch = (step.v_after - step.place.v, step.dv);
                (step.dv - costs.free_launch_v_inf).max(0.0) * costs.launch
            }
            EventKind::Departure => {
                if let Some(stay) = plan.stay_before(step.index) {
                    step.dv = stay.arrival.burn(plan.body(step.index).mu, step.dv);
                }
                step.dv * costs.manoeuvres
            }
            // That of a resonant leg does the work of a flyby's burn, and must be no way round its weight.
            EventKind::Manoeuvre if matches!(plan.model, Model::Mga(_)) => {
                step.dv * costs.manoeuvres.max(plan.legs[step.index].flyby.weight)
            }
            EventKind::Manoeuvre => step.dv * costs.manoeuvres,
            EventKind::Flyby => self.flyby(plan, layout, step),
            EventKind::Arrival if step.index < plan.legs.len() => step.dv * costs.manoeuvres,
            EventKind::Arrival => {
                let State { r, v } = step.place;
                self.arrival = [step.v_before - v, v];
                let energy = step.v_before.norm_squared() * 0.5 - r.norm().recip() * plan.centre_mu;
                step.dv * costs.arrival - energy * costs.final_energy
            }
        };
        self.cost = self.cost + cost;
        self.dv = self.dv + step.dv;
    }

    #[inline(always)]
    fn flyby(&mut self, plan: &Plan, layout: &Layout, step: &Step<L>) -> L {
        let Leg { to, flyby, .. } = &plan.legs[step.index - 1];
        let lowest = flyby.periapsis_radii.start() * to.radius;
        let below = -step.periapsis + lowest;
        let sphere = &layout.legs[step.index].sphere;
        if sphere.may_be_missed(step.place.r, step.periapsis) {
            let highest = sphere.highest_periapsis(to, step.place.r.norm());
            let beyond = -highest / step.periapsis.min(f64::MAX) + 1.0;
            self.breach = self.breach + beyond.max(0.0);
        }
        let mut dv = step.dv;
        match flyby.penalty_per_km {
            Some(penalty) => dv = dv + below.max(0.0) * penalty,
            None => self.depth = self.depth.max(below * lowest.recip()),
        }
        // A flyby with no turn is infinitely far out, which must not make a NaN of no cost.
        dv * flyby.weight + step.periapsis.min(f64::MAX) * flyby.cost_per_periapsis_km
    }

    /// What is minimised. `lifted` is the launcher's mass, if there is one.
    #[inline(always)]
    pub fn objective(&self, plan: &Plan, lifted: L) -> L {
        if let Some(craft) = plan.craft {
            let (mass, dv) = match craft.mass {
                Some(mass) => (lifted.constant(mass), self.dv),
                None => (lifted, self.dv - self.launch.1),
            };
            return -mass * mass_fraction(dv, craft.specific_impulse);
        }
        match plan.arrival {
            Arrival::Impact {
                initial_mass,
                specific_impulse,
            } => {
                let push = self.arrival[0].dot(self.arrival[1]);
                mass_fraction(self.cost, specific_impulse) * push.abs() * -initial_mass
            }
            _ => self.cost,
        }
    }
}
