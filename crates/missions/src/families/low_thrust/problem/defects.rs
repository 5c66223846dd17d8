//! What each leg misses its target by, and the Jacobian of that.
//!
//! A leg of time t is flown forward from its first body, and ends at (r, v). If it is to meet a body
//! at (R, V) with excess velocity v∞, or is the last and is to reach the distance D, its defects are
//!
//!   (r − R)/t and v − V − v∞,   or   (‖r‖ − D)/t
//!
//! all in km/s, so that one penalty weight serves for all.
//!
//! # References
//! - Sims and Flanagan (1999), "Preliminary design of low-thrust interplanetary missions".

use std::ops::RangeInclusive;

use nalgebra::{DMatrix, DVector};
use periapse_astro_core::State;
use periapse_astro_core::constants::DAY;
use periapse_astro_core::internal::newton::forward_differences;
use periapse_dynamics::Craft;
use periapse_dynamics::integrate::RungeKutta;
use periapse_lambert::Segment;

use super::transcription::{Block, LAUNCH, decode, scales};
use crate::families::low_thrust::model::{Flight, Route, Thrusting};
use crate::{Error, Result};

/// As tight as rounding allows: a leg of 10⁹ km must end within the verifier's 1 km.
const INTEGRATOR: RungeKutta = RungeKutta::dop853().tolerance(1e-15);
/// The impulses of a segment. The error against continuous thrust falls with the square of this, and
/// the cost grows with it.
const IMPULSES: usize = 3;
/// A segment with less throttle than this is flown in one piece.
const COAST: f64 = 1e-7;
/// In a variable's scale. It trades truncation, which grows with it, against the defects' rounding,
/// which is divided by it.
const DIFFERENCE_STEP: f64 = 1e-6;

/// Legs outside `flown` show none.
pub(crate) fn defects(
    route: &Route,
    flight: &Flight,
    thrusting: Thrusting,
    flown: RangeInclusive<usize>,
) -> Result<DVector<f64>> {
    let (mut mass, mut defects) = (flight.launch_mass, Vec::new());
    for (index, leg) in flight.legs.iter().enumerate() {
        let start = route.departure(index, leg, mass)?;
        mass -= route.engine.propellant(&leg.segments);
        let next =
            (flight.legs.get(index + 1)).and_then(|next| Some((next.time, next.flyby?.v_in)));
        if !flown.contains(&index) {
            defects.extend(std::iter::repeat_n(0.0, if next.is_some() { 6 } else { 1 }));
            continue;
        }
        let cross = |craft, segment| match thrusting {
            Thrusting::Impulsive => by_impulses(route, craft, segment),
            Thrusting::Continuous => by_integration(route, craft, segment),
        };
        let end = leg.segments.iter().try_fold(start, cross)?.state;
        let seconds = leg.days * DAY;
        match next {
            Some((time, v_in)) => {
                let body = route.itinerary.body(index + 1).ephemeris.state_at(time)?;
                defects.extend(&((end.r - body.r) / seconds));
                defects.extend(&(end.v - body.v - v_in));
            }
            None => defects.push((end.r.norm() - route.distance) / seconds),
        }
    }
    Ok(defects.into())
}

fn by_impulses(route: &Route, craft: Craft, segment: &Segment) -> Result<Craft> {
    let pieces = if segment.throttle.norm() < COAST {
        1
    } else {
        IMPULSES
    };
    let piece = Segment {
        duration: segment.duration / pieces as f64,
        ..*segment
    };
    Ok(route.engine.fly(&craft, &[piece; IMPULSES][..pieces])?)
}

fn by_integration(route: &Route, craft: Craft, segment: &Segment) -> Result<Craft> {
    let flow = route.engine.mass_flow();
    let thrust = segment.throttle * (flow * route.engine.exhaust_speed());
    let rates = |_, state: &[f64; 7]| {
        let now = Craft::from_array(0.0, state);
        let State { r, v } = now.state;
        let a = thrust / now.mass - r * (route.itinerary.centre_mu / r.norm().powi(3));
        [
            v.x,
            v.y,
            v.z,
            a.x,
            a.y,
            a.z,
            -flow * segment.throttle.norm(),
        ]
    };
    let end = INTEGRATOR.integrate(rates, 0.0, craft.to_array(), segment.duration)?;
    Ok(Craft::from_array(craft.time + segment.duration, &end))
}

/// The Jacobian of the impulsive defects at `point`. Each variable is tried on only the legs that it moves.
pub(crate) fn jacobian(route: &Route, point: &[f64]) -> Result<DMatrix<f64>> {
    let (scales, last) = (scales(route), route.itinerary.legs.len() - 1);
    let mut groups = vec![(vec![LAUNCH], 0..=last)];
    for (leg, block) in Block::all(route).enumerate() {
        let own = block
            .impulses
            .chain([block.log_periapsis, block.plane_angle]);
        groups.push((vec![block.days], leg..=last));
        groups.push((block.v_inf.collect(), leg.saturating_sub(1)..=leg));
        groups.push((own.collect(), leg..=leg));
    }
    let mut jacobian = DMatrix::zeros(6 * last + 1, point.len());
    for (variables, legs) in groups {
        let at = |offsets: &DVector<f64>| {
            let mut moved = point.to_vec();
            for (&variable, offset) in variables.iter().zip(offsets) {
                moved[variable] += offset * scales[variable];
            }
            let flight = decode(route, &moved).ok()?;
            defects(route, &flight, Thrusting::Impulsive, legs.clone()).ok()
        };
        let origin = DVector::zeros(variables.len());
        let columns = at(&origin)
            .and_then(|here| forward_differences(&at, &origin, &here, DIFFERENCE_STEP))
            .ok_or_else(|| Error::Point("no flight lies beside the one to improve".to_owned()))?;
        for (&variable, column) in variables.iter().zip(columns.column_iter()) {
            jacobian.set_column(variable, &(column / scales[variable]));
        }
    }
    Ok(jacobian)
}
