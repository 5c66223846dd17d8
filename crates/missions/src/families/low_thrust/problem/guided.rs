//! Lambert-guided thrusting. At each step the craft, at (r, v), would reach its target on time with
//! the velocity v_L of Lambert's problem, and burns as much of the difference as the engine can:
//!
//!   Δv = min(‖v_L − v‖, −c ln(1 − ṁ Δt/m)),  along v_L − v
//!
//! for exhaust speed c and full flow ṁ. Once that is all of it, the craft coasts. The search is to
//!
//!   minimise    (Σ Δv, the duration)
//!   subject to  each leg gets onto its arc,  Σ Δv ≤ the Δv that the tanks hold
//!
//! On a weak engine that law alone wastes most of the thrust, since the impulse turns as the craft
//! orbits. So a leg may begin with a spiral, thrusting along the velocity, whose length is searched.
//!
//! # References
//! - Alonso Zotes (2011), section 5.4.3. Its steps of 1000 s are here the segments of a
//!   Sims-Flanagan leg, so that the result is a feasible start for that method.

use std::f64::consts::{FRAC_PI_2, TAU};

use periapse_astro_core::constants::DAY;
use periapse_astro_core::simd::{Lanes, MAX_WIDTH, Mask, Vec3};
use periapse_astro_core::{State, check, conic, flyby};
use periapse_lambert::{Izzo, Segment};
use periapse_optim::{Bounds, Outputs, Problem};

use crate::families::low_thrust::model::{Approach, Flight, Route, ThrustLeg};
use crate::patched::spheres::{Arcs, Sphere};
use crate::search::batch::{self, Candidates, LaneProblem, mjd2000_of, state_of, time_of};
use crate::{Error, Result};

// These four were chosen by trial. More steps follow the law more closely, at a Lambert solve each.
/// A step lasts this share of √(r³/μ): about 14° of a circular orbit.
const STEP: f64 = 0.25;
/// A leg has at least this many, though far from the Sun one step would cover it.
const MIN_STEPS: f64 = 12.0;
/// The engine has this many steps a leg to get onto the arc.
const MAX_STEPS: usize = 100;
/// The largest share of a leg that is flown before guidance begins.
const MAX_SPIRAL: f64 = 0.8;

/// Where each variable, or the first of one for each leg, is in the decision vector.
struct Layout {
    /// MJD2000.
    launch: usize,
    days: usize,
    /// The angle that the last leg sweeps in the ecliptic.
    sweep: usize,
    /// The share of a leg that is spent in a spiral.
    spirals: usize,
    /// The Δv that the tanks hold.
    tanks: usize,
}

/// One route under guidance, as a problem.
pub(crate) struct Guided {
    pub route: Route,
    layout: Layout,
    bounds: Bounds,
}

/// What guidance tells as it goes.
enum Record<L> {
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

impl Guided {
    pub fn new(route: Route) -> Result<Self> {
        let (window, legs) = (route.itinerary.window, &route.itinerary.legs);
        let mut ranges = Vec::<(f64, f64)>::new();
        let mut add = |group: Vec<(f64, f64)>| {
            ranges.extend(&group);
            ranges.len() - group.len()
        };
        let layout = Layout {
            launch: add(vec![(mjd2000_of(window.start), mjd2000_of(window.end))]),
            days: add(legs
                .iter()
                .map(|leg| leg.tof_days.clone().into_inner())
                .collect()),
            sweep: add(vec![(0.0, TAU)]),
            spirals: add(vec![(0.0, MAX_SPIRAL); legs.len()]),
            tanks: add(vec![(0.0, route.max_dv)]),
        };
        Ok(Self {
            route,
            layout,
            bounds: Bounds::new(ranges)?,
        })
    }

    /// Δv, days, the least impulse that the engine left ungiven, and the Δv beyond the tanks'.
    /// Unless `to_the_end`, a leg's steps stop once every lane is on its arc.
    #[inline(always)]
    fn guide<L: Lanes>(
        &self,
        x: Candidates<'_, L>,
        to_the_end: bool,
        mut record: impl FnMut(Record<L>),
    ) -> [L; 4] {
        let Self { route, layout, .. } = self;
        let (plan, zero, legs) = (&route.itinerary, x.zero, route.itinerary.legs.len());
        let (exhaust, flow) = (route.engine.exhaust_speed(), route.engine.mass_flow());
        let (solver, never) = (Izzo::new(plan.centre_mu), zero.less(0.0));
        let (launch, tanks) = (x.variable(layout.launch), x.variable(layout.tanks));
        let (mut mjd2000, mut dv, mut shortfall) = (launch, zero, zero);
        let mut mass = (tanks / exhaust).exp() * route.final_mass;
        let mut place = state_of(&*plan.from.ephemeris, mjd2000);
        let mut v_arrival = place.v;
        for (index, leg) in plan.legs.iter().enumerate() {
            let days = x.variable(layout.days + index);
            let target = if index + 1 < legs {
                state_of(&*leg.to.ephemeris, mjd2000 + days)
            } else {
                let (sin, cos) = (place.r.y.atan2(place.r.x) + x.variable(layout.sweep)).sin_cos();
                State {
                    r: Vec3::new(cos, sin, zero) * (zero + route.distance),
                    v: place.v,
                }
            };
            let mut left = days * DAY;
            let wanted = solver.solve_lanes(place.r, target.r, left, zero, never).0 - place.v;
            let v_in = v_arrival - place.v;
            let (v_out, periapsis) = self.leave(index, place.r.norm(), v_in, wanted);
            record(Record::Leg {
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
            let (mut on_arc, mut least, mut previous) = (never, zero + f64::MAX, zero);
            // The latest impulse, and the state after it.
            let mut last = (mjd2000, craft);
            let mut spiral = left * x.variable(layout.spirals + index);
            for _ in 0..MAX_STEPS {
                let radius = craft.r.norm();
                let usual = (radius * (radius / plan.centre_mu).sqrt() * STEP)
                    .min(days * (DAY / MIN_STEPS));
                // The last step takes up a remainder of under half a step.
                let duration = L::select(left.less(usual * 1.5), left, usual);
                let spiralling = spiral.greater(0.0);
                let duration = L::select(spiralling, duration.min(spiral), duration);
                craft =
                    conic::generic::propagate(plan.centre_mu, craft, (previous + duration) * 0.5);
                let (v1, v2) =
                    solver.solve_lanes(craft.r, target.r, left - duration * 0.5, zero, never);
                let fuel = duration * flow;
                // The floor keeps the logarithm finite where a step would burn the whole craft.
                let most = -(-fuel / mass + 1.0).max(0.1).ln() * exhaust;
                let impulse = Vec3::select(spiralling, craft.v, v1 - craft.v);
                let needed = impulse.norm();
                let burning = !on_arc & needed.greater(0.0);
                let burnt = L::select(burning, needed.min(most), zero);
                let heading = Vec3::select(
                    burning,
                    impulse * needed.recip(),
                    Vec3::new(zero, zero, zero),
                );
                let after = mass * (-burnt / exhaust).exp();
                record(Record::Segment(duration, heading * ((mass - after) / fuel)));
                craft.v = heading.mul_add(burnt, craft.v);
                let now = mjd2000 + days - (left - duration * 0.5) / DAY;
                last.0 = L::select(on_arc, last.0, now);
                last.1.r = Vec3::select(on_arc, last.1.r, craft.r);
                last.1.v = Vec3::select(on_arc, last.1.v, craft.v);
                // A leg that falls short goes on from its nearest miss, so that the search has a slope.
                let nearer = !on_arc & !spiralling & (needed - burnt).less(least);
                least = L::select(nearer, needed - burnt, least);
                v_arrival = Vec3::select(nearer, v2, v_arrival);
                (mass, dv, on_arc) = (
                    after,
                    dv + burnt,
                    on_arc | (!spiralling & needed.at_most(most)),
                );
                (previous, left, spiral) = (duration, left - duration, spiral - duration);
                if (!left.greater(0.0)).all() || (on_arc | !left.greater(0.0)).all() && !to_the_end
                {
                    break;
                }
            }
            record(Record::Segment(left, Vec3::new(zero, zero, zero)));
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
                least = least + sphere.lingering(plan, doubtful & on_arc, arcs);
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
            .map(|before| &self.route.itinerary.legs[before])
        else {
            return (
                wanted * (wanted.norm().recip() * self.route.max_launch_v_inf).min(1.0),
                zero,
            );
        };
        let lowest = zero + leg.flyby.periapsis_radii.start() * leg.to.radius;
        let periapsis = flyby::generic::turn_limited(leg.to.mu, v_in, wanted, lowest).periapsis;
        let highest = Sphere::of(&self.route.itinerary, index).highest_periapsis(&leg.to, distance);
        let periapsis = periapsis.min(highest.max(lowest));
        (
            flyby::generic::unpowered(leg.to.mu, v_in, wanted, periapsis, zero - FRAC_PI_2),
            periapsis,
        )
    }

    /// The flight at a point of the search.
    pub fn flight(&self, x: &[f64]) -> Result<Flight> {
        match self.nearest_flight(x)? {
            (flight, ..1e-9) if flight.launch_mass.is_finite() => Ok(flight),
            _ => Err(Error::Point(
                "the engine does not reach its targets at this point".to_owned(),
            )),
        }
    }

    /// As that, though it may not reach its targets; and the impulse that it falls short by.
    pub fn nearest_flight(&self, x: &[f64]) -> Result<(Flight, f64)> {
        check::count("x", x.len(), self.bounds.dimension())?;
        let mut legs: Vec<ThrustLeg> = Vec::new();
        let [dv, _, shortfall, _] = self.guide(
            Candidates {
                zero: 0.0,
                rows: &[x],
            },
            true,
            |record| match record {
                Record::Leg {
                    mjd2000,
                    days,
                    v_in,
                    periapsis,
                    v_out,
                } => legs.push(ThrustLeg {
                    time: time_of(mjd2000),
                    days,
                    flyby: (!legs.is_empty()).then_some(Approach {
                        v_in: v_in.into(),
                        periapsis,
                    }),
                    v_out: v_out.into(),
                    segments: Vec::new(),
                }),
                Record::Segment(duration, throttle) => {
                    if let Some(leg) = legs.last_mut().filter(|_| duration > 0.0) {
                        leg.segments.push(Segment {
                            duration,
                            throttle: throttle.into(),
                        });
                    }
                }
            },
        );
        // A lighter craft flies the same path on less throttle, so it carries no spare propellant.
        let lightening = ((dv - x[self.layout.tanks]) / self.route.engine.exhaust_speed()).exp();
        legs.iter_mut()
            .flat_map(|leg| &mut leg.segments)
            .for_each(|segment| segment.throttle *= lightening);
        let launch_mass = self.route.final_mass + self.route.propellant(&legs);
        Ok((Flight { launch_mass, legs }, shortfall))
    }
}

impl LaneProblem for Guided {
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

impl Problem for Guided {
    fn bounds(&self) -> &Bounds {
        &self.bounds
    }

    fn outputs(&self) -> Outputs {
        Outputs::default().objectives(2).inequalities(2)
    }

    batch::evaluate_on_lanes!();
}
