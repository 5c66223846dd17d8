//! Flies a path in one piece, with a regulator that takes up what is left of its defects.

use nalgebra::{Matrix6, Vector6};

use super::elements;
use super::path::{Linearised, Path, depart};
use crate::Result;
use crate::gtoc8::model::design::Step;
use crate::gtoc8::model::flight::fly_arc;
use crate::gtoc8::model::rules::MAX_THRUST;
use periapse_dynamics::feedback::lqr::{self, Interval};

/// An error of this size in the elements weighs as much as a change of the whole throttle. Less
/// tracks more tightly, and asks for thrust that the limit would cut. Empirical.
const ERROR_SCALE: f64 = 0.01;
/// Rounding must not carry the thrust over its limit.
const MAX_THROTTLE: f64 = 1.0 - 1e-12;
/// An arc with less than this, which is the cone solver's noise, is flown as a coast.
const LEAST_THROTTLE: f64 = 1e-5;

/// The path as it is really flown, and its steps.
pub fn fly(model: &Linearised<'_>) -> Result<(Path, Vec<Step>)> {
    let mut path = model.path.clone();
    let (mut steps, mut state, mut mass) = depart(path.times[0])?;
    for (arc, law) in lqr::feedback(&intervals(model)).iter().enumerate() {
        let error = elements::difference(&path.nodes[arc], &model.path.nodes[arc]);
        let throttle = match path.throttles[arc] {
            planned if planned.norm() < LEAST_THROTTLE => planned * 0.0,
            planned => (planned - law.correction(&error)).cap_magnitude(MAX_THROTTLE),
        };
        let (until, thrust) = (path.times[arc + 1], throttle * MAX_THRUST);
        (state, mass) = fly_arc(&state, mass, path.times[arc], until, &thrust)?;
        steps.push(Step::Arc { until, thrust });
        path.throttles[arc] = throttle;
        path.nodes[arc + 1] = elements::from_state(&state)?;
    }
    Ok((path, steps))
}

fn intervals(model: &Linearised<'_>) -> Vec<Interval<6, 3>> {
    (model.arcs.iter().zip(&model.path.throttles))
        .map(|(arc, throttle)| Interval {
            defect: Vector6::zeros(),
            a: arc.by_node,
            b: arc.by_throttle,
            state_weight: Matrix6::identity() / (ERROR_SCALE * ERROR_SCALE),
            control_weight: (throttle.norm() >= LEAST_THROTTLE).then_some(1.0),
        })
        .collect()
}
