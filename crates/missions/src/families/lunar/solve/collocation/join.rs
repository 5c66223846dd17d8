//! Makes the spiral, flown backwards from the target, meet the end of a transfer.

use std::f64::consts::{PI, TAU};

use periapse_astro_core::internal::newton::Newton;

use super::averaged::{Costs, Descent, mean_shape};
use crate::families::lunar::model::design::{Plan, Transfer};
use crate::families::lunar::model::flight::{Knot, Row};
use crate::families::lunar::model::spiral::{MAX_REVOLUTIONS, Rung, STAGES, Spiral, Steering};
use crate::families::lunar::model::{DAYS, MOON, Osculating, between};
use crate::families::lunar::problem::low_thrust::LowThrust;

/// A corrected burn's half-width tends to this at most, and its lean stays above the other.
const WIDEST: f64 = 0.97 * PI;
const LEAST_LEAN: f64 = -0.9;
/// The first spiral is fitted in so many flights.
const FITTING_FLIGHTS: usize = 8;
/// Wide burns answer little to a widening, and are taken to answer at least this much.
const LEAST_RESPONSE: f64 = 0.3;
/// Keeps the end inside the limit, whatever the rounding.
const TIME_MARGIN: f64 = 1e-6;

/// Moves the target's apse, the final mass, the length of the first coast, and three terms of the
/// widths and two of the leans.
const MEET: Newton<8> = Newton {
    scales: [1.0, 0.01, 0.05, 0.3, 0.3, 0.3, 0.5, 0.5],
    difference_step: 1e-5,
    tolerance: 1e-8,
    iterations: 25,
};

pub(super) fn join(mission: &LowThrust, costs: &Costs, transfer: Transfer) -> Option<Plan> {
    let LowThrust {
        craft,
        parking,
        target,
        ..
    } = mission;
    let first = Row::first(parking, &transfer.launch);
    let top = craft
        .fly(first, transfer.knots.iter().copied(), &mut |_| ())
        .ok()?;
    let deadline =
        (first.time + mission.max_days / DAYS - TIME_MARGIN).min(top.time + costs.longest());
    let planned = first_spiral(mission, &top, Descent::new(mission, costs, &top, deadline)?)?;

    let corrected = |[apse, mass, _, terms @ ..]: [f64; 8]| Spiral {
        apse,
        mass,
        stages: std::array::from_fn(|stage| steered(planned.stages[stage], stage, terms)),
        ..planned
    };
    let gap = |values: [f64; 8]| {
        let summit = corrected(values).summit(craft, target, &mut |_| ()).ok()?;
        let start = Knot::off(summit.apolune + values[2]);
        Some(gap(
            &craft.fly(summit.row, [start], &mut |_| ()).ok()?,
            &top,
        ))
    };
    let start = [planned.apse, planned.mass, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0];
    let (found, _) = MEET.least(gap, start)?;
    Some(Plan {
        transfer,
        spiral: corrected(found),
    })
}

/// The averaged descent, with its burns widened until it takes as long when it is really flown.
fn first_spiral(mission: &LowThrust, top: &Row, descent: Descent) -> Option<Spiral> {
    let mut spiral = Spiral {
        end: descent.end,
        mass: descent.mass,
        apse: fixed_apse(top),
        revolutions: 0,
        top: descent.top,
        stages: descent.stages,
    };
    for _ in 0..FITTING_FLIGHTS {
        let summit = summit(mission, &spiral)?;
        let overrun = ((spiral.end - summit.time) / (spiral.end - top.time)).ln();
        let narrowest = spiral.stages.iter().map(|it| it[0]).fold(WIDEST, f64::min);
        let response = (1.0 - narrowest / WIDEST).max(LEAST_RESPONSE);
        let terms = [overrun / response, 0.0, 0.0, 0.0, 0.0];
        spiral.stages = std::array::from_fn(|stage| steered(spiral.stages[stage], stage, terms));
        spiral.revolutions =
            ((summit.revolutions * (-overrun).exp()).round() as usize).clamp(1, MAX_REVOLUTIONS);
        spiral.apse += wrapped(fixed_apse(top) - summit.apse);
        spiral.mass += top.mass - summit.mass;
    }
    Some(spiral)
}

/// Where a backward flight passes the top, between two apolunes.
struct Summit {
    revolutions: f64,
    time: f64,
    mass: f64,
    apse: f64,
}

fn summit(mission: &LowThrust, spiral: &Spiral) -> Option<Summit> {
    let LowThrust { craft, target, .. } = mission;
    let below_top = |rung: &Rung| mean_shape(&rung.row.state).0 + spiral.top.ln();
    let mut rung = spiral.foot(target);
    for count in 0..MAX_REVOLUTIONS {
        let next = spiral.climb(craft, target, rung, &mut |_| ()).ok()?;
        if below_top(&next) <= 0.0 {
            let share = below_top(&rung) / (below_top(&rung) - below_top(&next));
            let [time, mass] = between(
                [rung.apolune, rung.row.mass],
                [next.apolune, next.row.mass],
                share,
            );
            return Some(Summit {
                revolutions: count as f64 + share,
                time,
                mass,
                apse: fixed_apse(&next.row),
            });
        }
        rung = next;
    }
    None
}

/// A stage's steering, changed by polynomials in its place along the spiral.
fn steered([width, lean]: Steering, stage: usize, terms: [f64; 5]) -> Steering {
    let place = 2.0 * stage as f64 / (STAGES - 1) as f64 - 1.0;
    let widening = terms[0] + terms[1] * place + terms[2] * (2.0 * place * place - 1.0);
    [
        WIDEST / (1.0 + (WIDEST / width - 1.0) * (-widening).exp()),
        (lean + terms[3] + terms[4] * place).max(LEAST_LEAN),
    ]
}

/// The differences of two rows, in elements, which vary more evenly than the states do.
fn gap(reached: &Row, wanted: &Row) -> [f64; 6] {
    let [ours, theirs] = [reached, wanted].map(|row| MOON.osculating(&row.state));
    let turn = wrapped(fixed_apse(reached) - fixed_apse(wanted));
    let anomaly = (MOON.bearing(&reached.state) - apse(&ours))
        - (MOON.bearing(&wanted.state) - apse(&theirs));
    [
        ours.inverse_axis / theirs.inverse_axis - 1.0,
        ours.eccentricity - theirs.eccentricity,
        0.2 * turn,
        0.2 * wrapped(anomaly),
        0.1 * (reached.time - wanted.time),
        10.0 * (reached.mass - wanted.mass),
    ]
}

/// The direction of the perilune on fixed axes.
fn fixed_apse(row: &Row) -> f64 {
    apse(&MOON.osculating(&row.state)) + row.time
}

/// The direction of the perilune.
fn apse(orbit: &Osculating) -> f64 {
    orbit.eccentricity_vector[1].atan2(orbit.eccentricity_vector[0])
}

/// The same angle, from −π to π.
fn wrapped(angle: f64) -> f64 {
    (angle + PI).rem_euclid(TAU) - PI
}
