//! Flies a path in one piece, with a regulator that takes up what is left of its defects.

use nalgebra::{Matrix3, Matrix3x6, Matrix6};

use super::elements;
use super::path::{ArcModel, Linearised, Path, depart};
use crate::Result;
use crate::gtoc8::flight::fly_arc;
use crate::gtoc8::plan::Step;
use crate::gtoc8::rules::MAX_THRUST;

/// An error of this size in the elements weighs as much as a change of the whole throttle.
const ERROR_SCALE: f64 = 0.01;
/// Rounding must not carry the thrust over its limit.
const MAX_THROTTLE: f64 = 1.0 - 1e-12;
/// An arc with less than this is flown as a coast.
const LEAST_THROTTLE: f64 = 1e-5;

/// The path as it is really flown, and its steps.
pub fn fly(model: &Linearised<'_>) -> Result<(Path, Vec<Step>)> {
    let mut path = model.path.clone();
    let (mut steps, mut state, mut mass) = depart(path.times[0])?;
    for (arc, gain) in gains(model).iter().enumerate() {
        let error = elements::difference(&path.nodes[arc], &model.path.nodes[arc]);
        let throttle = match path.throttles[arc] {
            planned if planned.norm() < LEAST_THROTTLE => planned * 0.0,
            planned => (planned - gain * error).cap_magnitude(MAX_THROTTLE),
        };
        let (until, thrust) = (path.times[arc + 1], throttle * MAX_THRUST);
        (state, mass) = fly_arc(&state, mass, path.times[arc], until, &thrust)?;
        steps.push(Step::Arc { until, thrust });
        path.throttles[arc] = throttle;
        path.nodes[arc + 1] = elements::from_state(&state)?;
    }
    Ok((path, steps))
}

/// The gains of the linear-quadratic regulator, from Riccati's recursion.
fn gains(model: &Linearised<'_>) -> Vec<Matrix3x6<f64>> {
    let weight = Matrix6::identity() / (ERROR_SCALE * ERROR_SCALE);
    let mut cost = weight;
    let mut gains = Vec::new();
    for (arc, throttle) in model.arcs.iter().zip(&model.path.throttles).rev() {
        let ArcModel {
            by_node,
            by_throttle,
            ..
        } = arc;
        let stiffness = Matrix3::identity() + by_throttle.tr_mul(&cost) * by_throttle;
        let gain = (stiffness.cholesky())
            .filter(|_| throttle.norm() >= LEAST_THROTTLE)
            .map_or_else(Matrix3x6::zeros, |factor| {
                factor.solve(&(by_throttle.tr_mul(&cost) * by_node))
            });
        let closed_loop = by_node - by_throttle * gain;
        cost = weight + gain.tr_mul(&gain) + closed_loop.tr_mul(&cost) * closed_loop;
        gains.push(gain);
    }
    gains.reverse();
    gains
}
