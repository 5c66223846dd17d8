//! Newton's method for r(x) = 0, with any numbers of equations and unknowns.
//!
//! Each step is −J⁺r, where J⁺ is the pseudo-inverse of the Jacobian: the shortest step that removes
//! the residuals or, if none can, that leaves the least. It is cut to a length of one, and then
//! halved until the residuals shrink.
//!
//! # References
//! - Deuflhard (2004), *Newton Methods for Nonlinear Problems*, chapters 3 and 4.

use nalgebra::{DMatrix, DVector};

const MAX_HALVINGS: usize = 8;
/// A direction that moves the residuals less than this share of the strongest is left alone: a
/// forward difference is no better.
const RANK_TOLERANCE: f64 = 1e-7;

/// A point, or its residuals.
pub type Vector = DVector<f64>;

/// The point of least residuals that is reached from `start`, and those; `None` if it has none.
///
/// `step` gives J⁺r at a point with these residuals, and `residuals` is `None` where there are none.
pub fn iterate(
    residuals: &dyn Fn(&Vector) -> Option<Vector>,
    step: &dyn Fn(&Vector, &Vector) -> Option<Vector>,
    start: Vector,
    tolerance: f64,
    iterations: usize,
) -> Option<(Vector, Vector)> {
    let mut here = residuals(&start).map(|values| (start, values))?;
    for _ in 0..iterations {
        let (point, values) = &here;
        let Some(full) = (values.norm() > tolerance)
            .then(|| step(point, values))
            .flatten()
        else {
            break;
        };
        let steps = std::iter::successors(Some(full.cap_magnitude(1.0)), |step| Some(step / 2.0));
        let better = |step: Vector| {
            let next = point - step;
            let there = residuals(&next).filter(|there| there.norm() < values.norm())?;
            Some((next, there))
        };
        match steps.take(MAX_HALVINGS).find_map(better) {
            Some(next) => here = next,
            None => break,
        }
    }
    Some(here)
}

/// The Jacobian of `function` at `point`, where it has these `values`, by forward differences.
pub fn forward_differences(
    function: &dyn Fn(&Vector) -> Option<Vector>,
    point: &Vector,
    values: &Vector,
    step: f64,
) -> Option<DMatrix<f64>> {
    let mut jacobian = DMatrix::zeros(values.len(), point.len());
    for (index, mut column) in jacobian.column_iter_mut().enumerate() {
        let mut beside = point.clone();
        beside[index] += step;
        column.copy_from(&((function(&beside)? - values) / step));
    }
    Some(jacobian)
}

/// [`iterate`] for a few unknowns, with the Jacobian by [`forward_differences`].
#[derive(Clone, Copy, Debug)]
pub struct Newton<const N: usize> {
    /// The unit of each unknown, in which steps are measured.
    pub scales: [f64; N],
    /// The step of the differences, in those units.
    pub difference_step: f64,
    /// The length of the residuals at a root.
    pub tolerance: f64,
    /// The most steps.
    pub iterations: usize,
}

impl<const N: usize> Newton<N> {
    /// A point at which the residuals are within the tolerance.
    pub fn root<const M: usize>(
        &self,
        residuals: impl Fn([f64; N]) -> Option<[f64; M]>,
        start: [f64; N],
    ) -> Option<[f64; N]> {
        let (point, size) = self.least(residuals, start)?;
        (size <= self.tolerance).then_some(point)
    }

    /// The best point reached, and the length of its residuals; `None` if the start has none.
    pub fn least<const M: usize>(
        &self,
        residuals: impl Fn([f64; N]) -> Option<[f64; M]>,
        start: [f64; N],
    ) -> Option<([f64; N], f64)> {
        let point = |offset: &Vector| {
            std::array::from_fn(|index| start[index] + self.scales[index] * offset[index])
        };
        let at = |offset: &Vector| {
            let values = Vector::from_column_slice(&residuals(point(offset))?);
            values.norm().is_finite().then_some(values)
        };
        let step = |offset: &Vector, values: &Vector| {
            let jacobian = forward_differences(&at, offset, values, self.difference_step)?;
            let factors = jacobian.try_svd(true, true, f64::EPSILON, 1000)?;
            let least = RANK_TOLERANCE * factors.singular_values.max();
            factors.solve(values, least).ok()
        };
        let (offset, values) = iterate(
            &at,
            &step,
            Vector::zeros(N),
            self.tolerance,
            self.iterations,
        )?;
        Some((point(&offset), values.norm()))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const NEWTON: Newton<2> = Newton {
        scales: [10.0; 2],
        difference_step: 1e-8,
        tolerance: 1e-12,
        iterations: 30,
    };

    #[test]
    fn halving_finds_a_root_that_full_steps_overshoot() {
        let [x, y] = NEWTON
            .root(|[x, y]| Some([x.atan(), y - 1.0]), [3.0, 0.0])
            .unwrap();
        assert!(x.abs() < 1e-12 && (y - 1.0).abs() < 1e-12);
    }

    #[test]
    fn too_few_equations_give_the_nearest_root_and_too_many_the_least_squares() {
        let [x, y] = NEWTON
            .root(|[x, y]| Some([x.hypot(y) - 10.0]), [3.0, 4.0])
            .unwrap();
        assert!((x - 6.0).hypot(y - 8.0) < 1e-6);
        let ([x, _], left) = NEWTON
            .least(|[x, y]| Some([x, x - 2.0, y]), [5.0, 5.0])
            .unwrap();
        assert!((x - 1.0).abs() < 1e-6 && (left - 2f64.sqrt()).abs() < 1e-9);
    }
}
