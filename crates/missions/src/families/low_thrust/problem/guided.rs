//! Lambert-guided thrusting: at each step, burn as much as the engine can of the impulse that
//! would put the craft on the arc to its target.
//!
//! On a weak engine that alone wastes most of the thrust, since the impulse turns as the craft
//! orbits. So a leg may begin with a spiral, thrusting along the velocity, whose length is searched.
//!
//! # References
//! - Alonso Zotes (2011), section 5.4.3. Its steps of 1000 s are here the segments of a
//!   Sims-Flanagan leg, so that the result is a feasible start for that method.

use std::f64::consts::FRAC_PI_2;

use periapse_astro_core::constants::DAY;
use periapse_astro_core::simd::{Lanes, MAX_WIDTH, Mask, Vec3};
use periapse_astro_core::{State, check, conic, flyby};
use periapse_lambert::{Izzo, Segment};
use periapse_optim::{Bounds, Outputs, Problem};

use crate::families::low_thrust::model::{Flight, Route, ThrustLeg};
use crate::patched::spheres::{Arcs, Sphere};
use crate::search::batch::{self, Candidates, LaneProblem, state_of, time_of};
use crate::{Error, Result};

/// A step lasts this share of √(r³/μ): about 14° of a circular orbit.
const STEP: f64 = 0.25;
const MIN_STEPS: f64 = 12.0;
/// The engine has this many steps a leg to get onto the arc.
const MAX_STEPS: usize = 100;

enum Seen<L> {
    Leg {
        mjd2000: L,
        days: L,
        v_in: Vec3<L>,
        periapsis: L,
        v_out: Vec3<L>,
    },
    /// Its duration and throttle.
    Segment(L, Vec3<L>),
}

impl Route {
    /// Δv, days, the least impulse that the engine left ungiven, and the Δv beyond the tanks'.
    /// Unless `to_the_end`, a leg's steps stop once every lane is on its arc.
    #[inline(always)]
    fn guide<L: Lanes>(
        &self,
        x: Candidates<'_, L>,
        to_the_end: bool,
        mut see: impl FnMut(Seen<L>),
    ) -> [L; 4] {
        let (plan, zero, legs) = (&self.itinerary, x.zero, self.itinerary.legs.len());
        let (exhaust, flow) = (self.engine.exhaust_speed(), self.engine.mass_flow());
        let (solver, never) = (Izzo::new(plan.centre_mu), zero.less(0.0));
        let (launch, tanks) = (x.variable(0), x.variable(2 * legs + 2));
        let (mut mjd2000, mut dv, mut shortfall) = (launch, zero, zero);
        let mut mass = (tanks / exhaust).exp() * self.final_mass;
        let mut place = state_of(&*plan.from.ephemeris, mjd2000);
        let mut v_arrival = place.v;
        for (index, leg) in plan.legs.iter().enumerate() {
            let days = x.variable(1 + index);
            let target = if index + 1 < legs {
                state_of(&*leg.to.ephemeris, mjd2000 + days)
            } else {
                let (sin, cos) = (place.r.y.atan2(place.r.x) + x.variable(legs + 1)).sin_cos();
                State {
                    r: Vec3::new(cos, sin, zero) * (zero + self.distance),
                    v: place.v,
                }
            };
            let mut left = days * DAY;
            let wanted = solver.solve_lanes(place.r, target.r, left, zero, never).0 - place.v;
            let v_in = v_arrival - place.v;
            let (v_out, periapsis) = self.leave(index, place.r.norm(), v_in, wanted);
            see(Seen::Leg {
                mjd2000,
                days,
                v_in,
                periapsis,
                v_out,
            });

            let mut craft = State {
                r: place.r,
                v: place.v + v_out,
            };
            let (mut aimed, mut least, mut previous) = (never, zero + f64::MAX, zero);
            let mut last = (mjd2000, craft);
            let mut spiral = left * x.variable(legs + 2 + index);
            for _ in 0..MAX_STEPS {
                let radius = craft.r.norm();
                let usual = (radius * (radius / plan.centre_mu).sqrt() * STEP)
                    .min(days * (DAY / MIN_STEPS));
                let duration = L::select(left.less(usual * 1.5), left, usual);
                let spiralling = spiral.greater(0.0);
                let duration = L::select(spiralling, duration.min(spiral), duration);
                craft =
                    conic::generic::propagate(plan.centre_mu, craft, (previous + duration) * 0.5);
                let (v1, v2) =
                    solver.solve_lanes(craft.r, target.r, left - duration * 0.5, zero, never);
                let fuel = duration * flow;
                let most = -(-fuel / mass + 1.0).max(0.1).ln() * exhaust;
                let impulse = Vec3::select(spiralling, craft.v, v1 - craft.v);
                let needed = impulse.norm();
                let burning = !aimed & needed.greater(0.0);
                let burnt = L::select(burning, needed.min(most), zero);
                let heading = Vec3::select(
                    burning,
                    impulse * needed.recip(),
                    Vec3::new(zero, zero, zero),
                );
                let after = mass * (-burnt / exhaust).exp();
                see(Seen::Segment(duration, heading * ((mass - after) / fuel)));
                craft.v = heading.mul_add(burnt, craft.v);
                let now = mjd2000 + days - (left - duration * 0.5) / DAY;
                last.0 = L::select(aimed, last.0, now);
                last.1.r = Vec3::select(aimed, last.1.r, craft.r);
                last.1.v = Vec3::select(aimed, last.1.v, craft.v);
                // A leg that falls short goes on from its nearest miss, so that the search has a slope.
                let nearer = !aimed & !spiralling & (needed - burnt).less(least);
                least = L::select(nearer, needed - burnt, least);
                v_arrival = Vec3::select(nearer, v2, v_arrival);
                (mass, dv, aimed) = (
                    after,
                    dv + burnt,
                    aimed | (!spiralling & needed.at_most(most)),
                );
                (previous, left, spiral) = (duration, left - duration, spiral - duration);
                if (!left.greater(0.0)).all() || (aimed | !left.greater(0.0)).all() && !to_the_end {
                    break;
                }
            }
            see(Seen::Segment(left, Vec3::new(zero, zero, zero)));
            let sphere = Sphere::of(plan, index);
            if sphere.is_return {
                // A leg that just follows its body falls short too, by its last conic's breach.
                let arcs = Arcs {
                    body: (mjd2000, place),
                    first: last,
                    second: last,
                    end: mjd2000 + days,
                };
                let v_inf = (v_arrival - target.v).norm();
                let doubtful = sphere.may_hold(plan, target.r.norm(), v_inf, days);
                least = least + sphere.lingering(plan, doubtful & aimed, arcs);
            }
            (shortfall, mjd2000, place) = (shortfall + least, mjd2000 + days, target);
        }
        [dv, mjd2000 - launch, shortfall, dv - tanks]
    }

    /// The excess velocity nearest to `wanted` that the launcher or a flyby gives, and the periapsis.
    #[inline(always)]
    fn leave<L: Lanes>(
        &self,
        index: usize,
        distance: L,
        v_in: Vec3<L>,
        wanted: Vec3<L>,
    ) -> (Vec3<L>, L) {
        let zero = v_in.x.constant(0.0);
        let Some(leg) = index
            .checked_sub(1)
            .map(|before| &self.itinerary.legs[before])
        else {
            return (
                wanted * (wanted.norm().recip() * self.max_launch_v_inf).min(1.0),
                zero,
            );
        };
        let lowest = zero + leg.flyby.periapsis_radii.start() * leg.to.radius;
        let periapsis = flyby::generic::turn_limited(leg.to.mu, v_in, wanted, lowest).periapsis;
        let highest = Sphere::of(&self.itinerary, index).highest_periapsis(&leg.to, distance);
        let periapsis = periapsis.min(highest.max(lowest));
        (
            flyby::generic::unpowered(leg.to.mu, v_in, wanted, periapsis, zero - FRAC_PI_2),
            periapsis,
        )
    }

    /// The flight at a point of the search.
    pub fn guided(&self, x: &[f64]) -> Result<Flight> {
        check::count("x", x.len(), self.bounds.dimension())?;
        let mut legs: Vec<ThrustLeg> = Vec::new();
        let [dv, _, shortfall, _] = self.guide(
            Candidates {
                zero: 0.0,
                rows: &[x],
            },
            true,
            |seen| match seen {
                Seen::Leg {
                    mjd2000,
                    days,
                    v_in,
                    periapsis,
                    v_out,
                } => legs.push(ThrustLeg {
                    time: time_of(mjd2000),
                    days,
                    flyby: (!legs.is_empty()).then_some((v_in.into(), periapsis)),
                    v_out: v_out.into(),
                    segments: Vec::new(),
                }),
                Seen::Segment(duration, throttle) => {
                    if let Some(leg) = legs.last_mut().filter(|_| duration > 0.0) {
                        leg.segments.push(Segment {
                            duration,
                            throttle: throttle.into(),
                        });
                    }
                }
            },
        );
        if !(shortfall < 1e-9 && dv.is_finite()) {
            return Err(Error::Point(
                "the engine does not reach its targets at this point".to_owned(),
            ));
        }
        // A lighter craft flies the same path on less throttle, so it carries no spare propellant.
        let lightening = ((dv - x[x.len() - 1]) / self.engine.exhaust_speed()).exp();
        legs.iter_mut()
            .flat_map(|leg| &mut leg.segments)
            .for_each(|segment| segment.throttle *= lightening);
        Ok(Flight {
            launch_mass: self.final_mass + self.propellant(&legs),
            legs,
        })
    }
}

impl LaneProblem for Route {
    #[inline(always)]
    fn evaluate_lanes<L: Lanes>(
        &self,
        x: Candidates<'_, L>,
        mut output: impl FnMut([f64; MAX_WIDTH]),
    ) {
        for values in self.guide(x, false, |_| {}) {
            output(values.to_array());
        }
    }
}

impl Problem for Route {
    fn bounds(&self) -> &Bounds {
        &self.bounds
    }

    fn outputs(&self) -> Outputs {
        Outputs::default().objectives(2).inequalities(2)
    }

    batch::evaluate_on_lanes!();
}
