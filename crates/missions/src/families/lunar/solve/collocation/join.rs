//! Makes the spiral, flown backwards from the target, meet the end of a transfer.
//!
//! Newton's method drives six [`defects`] to zero, over the eight unknowns of a [`Correction`]. It
//! takes the shortest steps, so the burns stay near those of the averaged optimum. The constants,
//! and the scales of the unknowns and the defects, are empirical.

use std::f64::consts::{PI, TAU};

use periapse_astro_core::internal::newton::Newton;

use super::averaged::{Descent, SpiralTable, mean_shape};
use crate::families::lunar::model::design::{Design, Transfer};
use crate::families::lunar::model::flight::{Knot, Row};
use crate::families::lunar::model::spiral::{
    MAX_REVOLUTIONS, Revolution, STAGES, Spiral, Steering,
};
use crate::families::lunar::model::{DAYS, MOON, Osculating, between};
use crate::families::lunar::problem::low_thrust::LowThrust;

/// A corrected burn's half-width tends to this at most, and its bias stays above the other.
const WIDEST: f64 = 0.97 * PI;
const LEAST_BIAS: f64 = -0.9;
/// The first spiral is fitted in so many flights.
const FITTING_FLIGHTS: usize = 8;
/// Wide burns answer little to a widening, and are taken to answer at least this much.
const LEAST_RESPONSE: f64 = 0.3;
/// Keeps the end inside the limit, whatever the rounding.
const TIME_MARGIN: f64 = 1e-6;

/// The unknowns.
#[derive(Clone, Copy)]
struct Correction {
    /// The target's apse, and the final mass.
    apse: f64,
    mass: f64,
    /// The change of the time at which the first coast starts.
    delay: f64,
    /// Coefficients of Chebyshev polynomials in a stage's place along the spiral: for the logit of
    /// its half-width, and for its bias.
    widening: [f64; 3],
    biasing: [f64; 2],
}

impl Correction {
    fn of([apse, mass, delay, w0, w1, w2, b0, b1]: [f64; 8]) -> Self {
        Self {
            apse,
            mass,
            delay,
            widening: [w0, w1, w2],
            biasing: [b0, b1],
        }
    }
}

const CORRECTOR: Newton<8> = Newton {
    scales: [1.0, 0.01, 0.05, 0.3, 0.3, 0.3, 0.5, 0.5],
    difference_step: 1e-5,
    tolerance: 1e-8,
    iterations: 25,
};

pub(super) fn join(mission: &LowThrust, table: &SpiralTable, transfer: Transfer) -> Option<Design> {
    let LowThrust {
        craft,
        parking,
        target,
        ..
    } = mission;
    let first = Row::first(parking, &transfer.launch);
    let handover = craft
        .propagate(first, transfer.knots.iter().copied(), &mut |_| ())
        .ok()?;
    let deadline =
        (first.time + mission.max_days / DAYS - TIME_MARGIN).min(handover.time + table.longest());
    let planned = first_spiral(
        mission,
        &handover,
        Descent::new(mission, table, &handover, deadline)?,
    )?;

    let corrected = |by: Correction| Spiral {
        apse: by.apse,
        mass: by.mass,
        stages: steered(planned.stages, by.widening, by.biasing),
        ..planned
    };
    let residuals = |values| {
        let correction = Correction::of(values);
        let first = corrected(correction)
            .first_revolution(craft, target, &mut |_| ())
            .ok()?;
        let start = Knot::off(first.apolune + correction.delay);
        Some(defects(
            &craft.propagate(first.row, [start], &mut |_| ()).ok()?,
            &handover,
        ))
    };
    let start = [planned.apse, planned.mass, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0];
    let (found, _) = CORRECTOR.least(residuals, start)?;
    Some(Design {
        transfer,
        spiral: corrected(Correction::of(found)),
    })
}

/// The averaged descent, with its burns widened until it takes as long when it is really flown.
fn first_spiral(mission: &LowThrust, handover: &Row, descent: Descent) -> Option<Spiral> {
    let mut spiral = Spiral {
        end: descent.end,
        mass: descent.mass,
        apse: fixed_apse(handover),
        revolutions: 0,
        first_axis: descent.first_axis,
        stages: descent.stages,
    };
    for _ in 0..FITTING_FLIGHTS {
        let reached = interface(mission, &spiral)?;
        let overrun = ((spiral.end - reached.time) / (spiral.end - handover.time)).ln();
        let narrowest = spiral
            .stages
            .iter()
            .map(|&[half_width, _]| half_width)
            .fold(WIDEST, f64::min);
        let response = (1.0 - narrowest / WIDEST).max(LEAST_RESPONSE);

        spiral.stages = steered(spiral.stages, [overrun / response, 0.0, 0.0], [0.0; 2]);
        spiral.revolutions =
            ((reached.revolutions * (-overrun).exp()).round() as usize).clamp(1, MAX_REVOLUTIONS);
        spiral.apse += wrapped(fixed_apse(handover) - reached.apse);
        spiral.mass += handover.mass - reached.mass;
    }
    Some(spiral)
}

/// Where a backward flight passes the first stage's axis, between two apolunes.
struct Interface {
    revolutions: f64,
    time: f64,
    mass: f64,
    apse: f64,
}

fn interface(mission: &LowThrust, spiral: &Spiral) -> Option<Interface> {
    let LowThrust { craft, target, .. } = mission;
    let below_interface =
        |revolution: &Revolution| mean_shape(&revolution.row.state).0 + spiral.first_axis.ln();
    let mut revolution = spiral.last_revolution(target);
    for count in 0..MAX_REVOLUTIONS {
        let next = spiral
            .previous_revolution(craft, target, revolution, &mut |_| ())
            .ok()?;
        if below_interface(&next) <= 0.0 {
            let share = below_interface(&revolution)
                / (below_interface(&revolution) - below_interface(&next));
            let [time, mass] = between(
                [revolution.apolune, revolution.row.mass],
                [next.apolune, next.row.mass],
                share,
            );
            return Some(Interface {
                revolutions: count as f64 + share,
                time,
                mass,
                apse: fixed_apse(&next.row),
            });
        }
        revolution = next;
    }
    None
}

/// The steering with the changes of a [`Correction`].
fn steered(
    stages: [Steering; STAGES],
    [w0, w1, w2]: [f64; 3],
    [b0, b1]: [f64; 2],
) -> [Steering; STAGES] {
    std::array::from_fn(|stage| {
        let [half_width, bias] = stages[stage];
        let place = 2.0 * stage as f64 / (STAGES - 1) as f64 - 1.0;
        let widening = w0 + w1 * place + w2 * (2.0 * place * place - 1.0);
        [
            WIDEST / (1.0 + (WIDEST / half_width - 1.0) * (-widening).exp()),
            (bias + b0 + b1 * place).max(LEAST_BIAS),
        ]
    })
}

/// The differences of two rows, in elements, which vary more evenly than the states do.
fn defects(reached: &Row, wanted: &Row) -> [f64; 6] {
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
