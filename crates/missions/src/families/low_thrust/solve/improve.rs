//! Least propellant for a flight of fixed duration, by successive convex programming.
//!
//! Each step solves the cone [programme](super::programme) about the present point, and is kept if
//! it lowers the merit
//!
//!   Δv + w ‖g‖₁ + Σ max(‖uₖ‖ − 1, 0)
//!
//! for defects g and throttles u. The trust radius then grows; otherwise it shrinks. The defects are
//! first those of Sims-Flanagan legs and then those of continuous thrust, for which the same Jacobian
//! serves.

use nalgebra::{DMatrix, DVector};
use periapse_astro_core::internal::newton;

use super::programme::{MARGIN, PENALTY_WEIGHT, best_step};
use crate::Result;
use crate::families::low_thrust::model::{Flight, Route, Thrusting};
use crate::families::low_thrust::problem::defects::{defects, jacobian};
use crate::families::low_thrust::problem::transcription::{
    Block, LAUNCH, SEGMENTS, decode, encode,
};

// All of these were chosen by trial, and trade the run's time against its last m/s.
/// How thrust is modelled in each stage, and the most steps there.
const STAGES: [(Thrusting, usize); 2] = [(Thrusting::Impulsive, 150), (Thrusting::Continuous, 40)];
/// Solves of one programme. Each after the first is a second-order correction: it takes the defects
/// that the last one really left, so that a longer step passes.
const CORRECTIONS: usize = 3;
/// The trust radius at the start of a stage, and that which ends it.
const FIRST_RADIUS: f64 = 0.02;
const SMALLEST_RADIUS: f64 = 1e-5;
/// What the radius is multiplied by after a step that passes, and after one that fails.
const GROWTH: f64 = 1.5;
const SHRINKAGE: f64 = 0.4;
/// The least fall of the merit, km/s, for which a step passes.
const LEAST_GAIN: f64 = 1e-6;
/// A defect, km/s, that is small enough to go on to the next stage when in a hurry.
const SMALL_DEFECT: f64 = 1e-5;
/// An impulse below this, km/s, is the cone solver's rounding of none.
const NO_IMPULSE: f64 = 1e-6;

/// The vector of the improved flight. It ends early, with what it has, once `cut_short`.
pub(super) fn improve(
    route: &Route,
    start: &Flight,
    cut_short: impl Fn() -> bool,
) -> Result<Vec<f64>> {
    let mut point = DVector::from(encode(route, start)?);
    for (thrusting, steps) in STAGES {
        let mut here = Iterate::at(route, point, thrusting)?;
        let (mut radius, mut kept) = (FIRST_RADIUS, None);
        for _ in 0..steps {
            if radius < SMALLEST_RADIUS || (cut_short() && here.defects.amax() < SMALL_DEFECT) {
                break;
            }
            let jacobian =
                (kept.take()).map_or_else(|| jacobian(route, here.point.as_slice()), Ok)?;
            let next = here.step(route, &jacobian, radius, thrusting);
            match next.filter(|next| next.merit < here.merit - LEAST_GAIN) {
                Some(next) => (here, radius) = (next, (radius * GROWTH).min(1.0)),
                None => (kept, radius) = (Some(jacobian), radius * SHRINKAGE),
            }
        }
        point = here.point;
    }
    Ok(close_defects(route, point)?.as_slice().to_vec())
}

struct Iterate {
    point: DVector<f64>,
    defects: DVector<f64>,
    merit: f64,
}

impl Iterate {
    fn at(route: &Route, point: DVector<f64>, thrusting: Thrusting) -> Result<Self> {
        let flight = decode(route, point.as_slice())?;
        let defects = defects(route, &flight, thrusting, 0..=usize::MAX)?;
        let segments = flight.legs.iter().flat_map(|leg| &leg.segments);
        let excess_throttle: f64 = segments
            .map(|segment| (segment.throttle.norm() - (1.0 - 0.5 * MARGIN)).max(0.0))
            .sum();
        let merit = route.dv(&flight) + PENALTY_WEIGHT * defects.lp_norm(1) + excess_throttle;
        Ok(Self {
            point,
            defects,
            merit,
        })
    }

    /// The best of a step and its corrections.
    fn step(
        &self,
        route: &Route,
        jacobian: &DMatrix<f64>,
        radius: f64,
        thrusting: Thrusting,
    ) -> Option<Self> {
        let (mut defects, mut best) = (self.defects.clone(), None::<Self>);
        for _ in 0..CORRECTIONS {
            let Some(step) = best_step(route, self.point.as_slice(), &defects, jacobian, radius)
            else {
                break;
            };
            let Ok(trial) = Self::at(route, &self.point + &step, thrusting) else {
                break;
            };
            defects = &trial.defects - jacobian * step;
            best = best.filter(|best| best.merit < trial.merit).or(Some(trial));
        }
        best
    }
}

/// Switches the engine off where it is all but off, and closes what defects the cone solver's
/// tolerance left, by Newton steps of least length that keep the dates and the coasts.
fn close_defects(route: &Route, mut point: DVector<f64>) -> Result<DVector<f64>> {
    let mut dates = vec![LAUNCH];
    for block in Block::all(route) {
        dates.push(block.days);
        for segment in 0..SEGMENTS {
            let impulse = &mut point.as_mut_slice()[block.impulse(segment)];
            if impulse.iter().all(|part| part.abs() < NO_IMPULSE) {
                impulse.fill(0.0);
            }
        }
    }
    let mut jacobian = jacobian(route, point.as_slice())?;
    for (variable, mut column) in jacobian.column_iter_mut().enumerate() {
        if dates.contains(&variable) || point[variable] == 0.0 {
            column.fill(0.0);
        }
    }
    let factors = jacobian.svd(true, true);
    let residuals = |point: &DVector<f64>| {
        let iterate = Iterate::at(route, point.clone(), Thrusting::Continuous);
        Some(iterate.ok()?.defects)
    };
    let step = |point: &DVector<f64>, defects: &DVector<f64>| {
        // The factors' rounding would otherwise switch the engine on again.
        let step = factors.solve(defects, 1e-9).ok()?;
        Some(step.zip_map(point, |step, value| if value == 0.0 { 0.0 } else { step }))
    };
    let closed = newton::iterate(&residuals, &step, point.clone(), 0.0, 20);
    Ok(closed.map_or(point, |(closed, _)| closed))
}
