//! One decision vector of a problem.

use periapse_optim::{Bounds, Problem};

/// A sentence for each variable that is outside its range by more than rounding.
pub(crate) fn outside(bounds: &Bounds, x: &[f64]) -> Vec<String> {
    let ranges = bounds.lower().iter().zip(bounds.upper());
    let describe = |(index, (value, (low, high))): (usize, (&f64, (&f64, &f64)))| {
        let slack = 1e-12 * low.abs().max(high.abs());
        let is_inside = (low - slack..=high + slack).contains(value);
        (!is_inside).then(|| format!("x{index} is {value}, outside its range of {low} to {high}"))
    };
    x.iter()
        .zip(ranges)
        .enumerate()
        .filter_map(describe)
        .collect()
}

/// The row of outputs at one point.
pub(crate) fn outputs_at(problem: &dyn Problem, x: &[f64]) -> Vec<f64> {
    let mut outputs = vec![0.0; problem.outputs().width()];
    problem.evaluate(x, &mut outputs);
    outputs
}

/// The first objective at `x`, which must be a point of `problem` that has one.
pub(crate) fn finite_at(problem: &dyn Problem, x: &[f64]) -> crate::Result<f64> {
    periapse_astro_core::check::count("x", x.len(), problem.bounds().dimension())?;
    let none = || crate::Error::Point("the objective is not finite at this point".to_owned());
    Some(outputs_at(problem, x)[0])
        .filter(|it| it.is_finite())
        .ok_or_else(none)
}
