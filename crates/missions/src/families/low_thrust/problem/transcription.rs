//! A flight as a vector of free numbers, and the defects that it leaves.

use std::ops::RangeInclusive;

use periapse_astro_core::constants::DAY;
use periapse_astro_core::{Vector3, check, flyby};
use periapse_dynamics::Craft;
use periapse_dynamics::integrate::RungeKutta;
use periapse_lambert::Segment;

use crate::Result;
use crate::families::low_thrust::model::{Flight, Route, ThrustLeg, Thrusting};
use crate::search::batch::{mjd2000_of, time_of};

const INTEGRATOR: RungeKutta = RungeKutta::dop853().tolerance(1e-15);
pub(crate) const SEGMENTS: usize = 32;
/// A throttle below this is flown in one piece.
const COAST: f64 = 1e-7;

/// Where each number is within a leg's block.
pub(crate) const DAYS: usize = 0;
/// The excess velocity at its first body: outgoing at launch, and otherwise incoming.
pub(crate) const V_INF: usize = 1;
/// The logarithm of the periapsis in radii, and the plane angle. The first leg ignores them.
pub(crate) const LOG_RADII: usize = 4;
const PLANE_ANGLE: usize = 5;
/// The Δv of each segment, km/s. In these, and not in throttles, the path is free of the mass.
pub(crate) const IMPULSES: usize = 6;
/// Each segment's share of the leg's time, which is never varied.
pub(crate) const SHARES: usize = IMPULSES + 3 * SEGMENTS;
pub(crate) const BLOCK: usize = SHARES + SEGMENTS;

/// The vector is the launch (MJD2000), then a block for each leg.
pub(crate) struct Transcription<'a> {
    pub route: &'a Route,
}

impl<'a> Transcription<'a> {
    pub fn new(route: &'a Route) -> Self {
        Self { route }
    }

    pub fn variables(&self, flight: &Flight) -> Result<Vec<f64>> {
        let (engine, mut mass) = (self.route.engine, flight.launch_mass);
        let mut variables = vec![mjd2000_of(flight.legs[0].time)];
        for (index, leg) in flight.legs.iter().enumerate() {
            variables.push(leg.days);
            match leg.flyby {
                None => variables.extend(leg.v_out.iter().chain(&[0.0; 2])),
                Some((v_in, periapsis)) => {
                    let body = self.route.itinerary.body(index);
                    let b2 = v_in.cross(&body.ephemeris.state_at(leg.time)?.v);
                    let angle = leg
                        .v_out
                        .dot(&v_in.normalize().cross(&b2))
                        .atan2(leg.v_out.dot(&b2));
                    variables.extend(v_in.iter().chain(&[(periapsis / body.radius).ln(), angle]));
                }
            }
            // Each new segment takes an equal number of the old ones, which suit the path's speed.
            let (mut impulses, mut shares) = ([Vector3::zeros(); SEGMENTS], [0.0; SEGMENTS]);
            let width = SEGMENTS as f64 / leg.segments.len() as f64;
            for (old, segment) in leg.segments.iter().enumerate() {
                let after = mass - engine.propellant(&[*segment]);
                let heading = segment.throttle.try_normalize(0.0).unwrap_or_default();
                let (start, end) = (old as f64 * width, (old + 1) as f64 * width);
                for new in 0..SEGMENTS {
                    let part = (end.min((new + 1) as f64) - start.max(new as f64)).max(0.0) / width;
                    impulses[new] +=
                        heading * (part * engine.exhaust_speed() * (mass / after).ln());
                    shares[new] += part * segment.duration / (leg.days * DAY);
                }
                mass = after;
            }
            variables.extend(impulses.iter().flatten().chain(&shares));
        }
        Ok(variables)
    }

    /// It carries just the propellant that it burns.
    pub fn flight(&self, variables: &[f64]) -> Result<Flight> {
        let plan = &self.route.itinerary;
        check::count(
            "x after the route",
            variables.len(),
            1 + plan.legs.len() * BLOCK,
        )?;
        let (mut time, mut legs) = (time_of(variables[0]), Vec::new());
        for (index, block) in variables[1..].chunks(BLOCK).enumerate() {
            let vector = |at: usize| Vector3::from_column_slice(&block[at..at + 3]);
            let (body, v_inf) = (plan.body(index), vector(V_INF));
            let flyby = (index > 0).then(|| (v_inf, body.radius * block[LOG_RADII].exp()));
            let v_out = match flyby {
                None => v_inf,
                Some((_, periapsis)) => {
                    let reference = body.ephemeris.state_at(time)?.v;
                    flyby::unpowered(body.mu, &v_inf, &reference, periapsis, block[PLANE_ANGLE])?
                }
            };
            let days = check::positive("a flight time", block[DAYS])?;
            let whole: f64 = block[SHARES..].iter().sum();
            let segment = |index: usize| {
                let duration =
                    days * DAY * check::positive("a segment's share", block[SHARES + index])?
                        / whole;
                Ok(Segment {
                    duration,
                    throttle: vector(IMPULSES + 3 * index),
                })
            };
            let segments = (0..SEGMENTS).map(segment).collect::<Result<_>>()?;
            legs.push(ThrustLeg {
                time,
                days,
                flyby,
                v_out,
                segments,
            });
            time += days * DAY;
        }
        // The impulses become throttles from the end, where the mass is known.
        let (engine, mut mass) = (self.route.engine, self.route.final_mass);
        for segment in legs.iter_mut().flat_map(|leg| &mut leg.segments).rev() {
            let burnt = mass * (segment.throttle.norm() / engine.exhaust_speed()).exp_m1();
            let heading = segment.throttle.try_normalize(0.0).unwrap_or_default();
            segment.throttle = heading * (burnt / (engine.mass_flow() * segment.duration));
            mass += burnt;
        }
        Ok(Flight {
            launch_mass: mass,
            legs,
        })
    }

    /// What each leg misses its target by, all in km/s: a distance is divided by the leg's time.
    /// Legs outside `flown` show no defect.
    pub fn defects(
        &self,
        flight: &Flight,
        thrusting: Thrusting,
        flown: RangeInclusive<usize>,
    ) -> Result<Vec<f64>> {
        let (route, mut mass, mut defects) = (self.route, flight.launch_mass, Vec::new());
        for (index, leg) in flight.legs.iter().enumerate() {
            let start = route.departure(index, leg, mass)?;
            mass -= route.engine.propellant(&leg.segments);
            let next = flight
                .legs
                .get(index + 1)
                .and_then(|next| Some((next.time, next.flyby?.0)));
            if !flown.contains(&index) {
                defects.extend(std::iter::repeat_n(0.0, if next.is_some() { 6 } else { 1 }));
                continue;
            }
            let cross = |craft: Craft, segment: &Segment| match thrusting {
                Thrusting::Continuous => route.integrate(INTEGRATOR, &craft, segment),
                Thrusting::Impulses(pieces) => {
                    let pieces = if segment.throttle.norm() < COAST {
                        1
                    } else {
                        pieces
                    };
                    let piece = Segment {
                        duration: segment.duration / pieces as f64,
                        ..*segment
                    };
                    Ok((0..pieces)
                        .try_fold(craft, |craft, _| route.engine.fly(&craft, &[piece]))?)
                }
            };
            let (end, seconds) = (
                leg.segments.iter().try_fold(start, cross)?.state,
                leg.days * DAY,
            );
            match next {
                Some((time, v_in)) => {
                    let body = route.itinerary.body(index + 1).ephemeris.state_at(time)?;
                    defects.extend(&((end.r - body.r) / seconds));
                    defects.extend(&(end.v - body.v - v_in));
                }
                None => defects.push((end.r.norm() - route.distance) / seconds),
            }
        }
        Ok(defects)
    }
}
