//! A flight as a vector of free numbers: the launch (MJD2000), then a [`Block`] for each leg.
//!
//! A segment's variable is its Δv, and not its throttle, since the path is then free of the mass.
//! `result.json` stores this vector, so its layout is fixed.

use std::ops::Range;

use periapse_astro_core::constants::DAY;
use periapse_astro_core::{Vector3, check, flyby};
use periapse_lambert::Segment;

use crate::Result;
use crate::families::low_thrust::model::{Approach, Flight, Route, ThrustLeg};
use crate::search::batch::{mjd2000_of, time_of};

/// Of each leg. More would follow the best throttle more closely.
pub(crate) const SEGMENTS: usize = 32;
/// Where the launch is.
pub(crate) const LAUNCH: usize = 0;

/// Where a leg's variables are in the vector.
pub(crate) struct Block {
    pub days: usize,
    /// The excess velocity at its first body: outgoing at launch, and otherwise incoming.
    pub v_inf: Range<usize>,
    /// The logarithm of the periapsis in radii. The first leg ignores this and the plane angle.
    pub log_periapsis: usize,
    pub plane_angle: usize,
    /// The Δv of each segment, km/s.
    pub impulses: Range<usize>,
    /// Each segment's share of the leg's time.
    pub shares: Range<usize>,
}

impl Block {
    const LENGTH: usize = 6 + 4 * SEGMENTS;

    pub fn of(leg: usize) -> Self {
        let start = 1 + leg * Self::LENGTH;
        let (impulses, shares) = (start + 6, start + 6 + 3 * SEGMENTS);
        Self {
            days: start,
            v_inf: start + 1..start + 4,
            log_periapsis: start + 4,
            plane_angle: start + 5,
            impulses: impulses..shares,
            shares: shares..shares + SEGMENTS,
        }
    }

    /// That of each leg, in order.
    pub fn all(route: &Route) -> impl DoubleEndedIterator<Item = Self> {
        (0..route.itinerary.legs.len()).map(Self::of)
    }

    pub fn impulse(&self, segment: usize) -> Range<usize> {
        let start = self.impulses.start + 3 * segment;
        start..start + 3
    }

    pub fn share(&self, segment: usize) -> usize {
        self.shares.start + segment
    }
}

fn dimension(route: &Route) -> usize {
    1 + route.itinerary.legs.len() * Block::LENGTH
}

/// The vector that is nearest to `flight`, whose legs may have any number of segments.
pub(crate) fn encode(route: &Route, flight: &Flight) -> Result<Vec<f64>> {
    let (engine, mut mass) = (route.engine, flight.launch_mass);
    let mut point = vec![0.0; dimension(route)];
    point[LAUNCH] = mjd2000_of(flight.legs[0].time);
    for (index, leg) in flight.legs.iter().enumerate() {
        let block = Block::of(index);
        point[block.days] = leg.days;
        let v_inf = leg.flyby.map_or(leg.v_out, |flyby| flyby.v_in);
        point[block.v_inf.clone()].copy_from_slice(v_inf.as_slice());
        if let Some(Approach { v_in, periapsis }) = leg.flyby {
            // The axes of `flyby::unpowered`.
            let body = route.itinerary.body(index);
            let b2 = v_in.cross(&body.ephemeris.state_at(leg.time)?.v);
            let b3 = v_in.normalize().cross(&b2);
            point[block.log_periapsis] = (periapsis / body.radius).ln();
            point[block.plane_angle] = leg.v_out.dot(&b3).atan2(leg.v_out.dot(&b2));
        }
        // Each new segment takes an equal number of the old ones, which suit the path's speed.
        let old = |segment: &Segment| {
            let after = mass - engine.propellant(&[*segment]);
            let dv = engine.exhaust_speed() * (std::mem::replace(&mut mass, after) / after).ln();
            let heading = segment.throttle.try_normalize(0.0).unwrap_or_default();
            (1.0, heading * dv, segment.duration / (leg.days * DAY))
        };
        let old: Vec<_> = leg.segments.iter().map(old).collect();
        recut(&old, &block, &mut point);
    }
    Ok(point)
}

/// Fills a leg with segments of equal weight, from the weight, the impulse and the share of each `old` one.
pub(crate) fn recut(old: &[(f64, Vector3<f64>, f64)], block: &Block, point: &mut [f64]) {
    let (mut impulses, mut shares) = ([Vector3::zeros(); SEGMENTS], [0.0; SEGMENTS]);
    let (whole, mut start) = (old.iter().map(|it| it.0).sum::<f64>(), 0.0);
    for &(weight, impulse, share) in old {
        let width = SEGMENTS as f64 * weight / whole;
        let end = start + width;
        for new in 0..SEGMENTS {
            let part = (end.min((new + 1) as f64) - f64::max(start, new as f64)).max(0.0) / width;
            impulses[new] += impulse * part;
            shares[new] += part * share;
        }
        start = end;
    }
    point[block.impulses.clone()].copy_from_slice(impulses.map(<[f64; 3]>::from).as_flattened());
    point[block.shares.clone()].copy_from_slice(&shares);
}

/// The flight at `point`. It carries just the propellant that it burns.
pub(crate) fn decode(route: &Route, point: &[f64]) -> Result<Flight> {
    check::count("x after the route", point.len(), dimension(route))?;
    let vector = |place: Range<usize>| Vector3::from_column_slice(&point[place]);
    let (mut time, mut legs) = (time_of(point[LAUNCH]), Vec::new());
    for (index, block) in Block::all(route).enumerate() {
        let (body, v_inf) = (route.itinerary.body(index), vector(block.v_inf.clone()));
        let flyby = (index > 0).then(|| Approach {
            v_in: v_inf,
            periapsis: body.radius * point[block.log_periapsis].exp(),
        });
        let v_out = match flyby {
            None => v_inf,
            Some(Approach { v_in, periapsis }) => {
                let reference = body.ephemeris.state_at(time)?.v;
                flyby::unpowered(
                    body.mu,
                    &v_in,
                    &reference,
                    periapsis,
                    point[block.plane_angle],
                )?
            }
        };
        let days = check::positive("a flight time", point[block.days])?;
        let whole: f64 = point[block.shares.clone()].iter().sum();
        let segment = |number: usize| {
            let share = check::positive("a segment's share", point[block.share(number)])?;
            Ok(Segment {
                duration: days * DAY * share / whole,
                throttle: vector(block.impulse(number)),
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
    let (engine, mut mass) = (route.engine, route.final_mass);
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
