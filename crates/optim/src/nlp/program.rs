//! The statement of a nonlinear program.

use std::ops::RangeInclusive;

/// No bound on either side.
pub const FREE: RangeInclusive<f64> = f64::NEG_INFINITY..=f64::INFINITY;

/// Minimise `f(x)` with `x` and `g(x)` within bounds. Equal bounds make an equality.
///
/// Scale the variables and the functions to be of order one. A value that is not finite makes the
/// solver shorten its step.
pub trait Program {
    /// The range of each variable.
    fn variable_bounds(&self) -> Vec<RangeInclusive<f64>>;

    /// The range of each constraint.
    fn constraint_bounds(&self) -> Vec<RangeInclusive<f64>>;

    /// The (constraint, variable) of each entry of the Jacobian of `g` that may not be zero.
    fn jacobian_pattern(&self) -> Vec<(usize, usize)>;

    /// The (row, column) of each entry of the Hessian that may not be zero, with row ≥ column.
    fn hessian_pattern(&self) -> Vec<(usize, usize)>;

    /// Writes `g(x)` and returns `f(x)`.
    fn values(&self, x: &[f64], constraints: &mut [f64]) -> f64;

    /// Writes the gradient of `f`, and the Jacobian in the order of its pattern.
    fn derivatives(&self, x: &[f64], gradient: &mut [f64], jacobian: &mut [f64]);

    /// Writes the Hessian of `weight f + multipliers · g` in the order of its pattern.
    fn hessian(&self, x: &[f64], weight: f64, multipliers: &[f64], hessian: &mut [f64]);
}
