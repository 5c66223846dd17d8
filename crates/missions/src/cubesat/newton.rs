//! Newton's method for a few equations in any number of unknowns.

use nalgebra::{DMatrix, DVector};

const MAX_HALVINGS: usize = 8;
/// A direction that moves the residuals less than this share of the strongest is left alone.
const LEAST_EFFECT: f64 = 1e-7;

/// Each step is the shortest that removes the residuals or, if none can, that leaves the least.
/// Unknowns are measured in their `scales`, and no step is longer than one.
pub(super) struct Newton<const N: usize> {
    pub scales: [f64; N],
    /// The step of the finite differences.
    pub probe: f64,
    pub tolerance: f64,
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

    /// The best point reached, and the size of its residuals; `None` if the start has none.
    pub fn least<const M: usize>(
        &self,
        residuals: impl Fn([f64; N]) -> Option<[f64; M]>,
        start: [f64; N],
    ) -> Option<([f64; N], f64)> {
        let point = |offset: &DVector<f64>| {
            std::array::from_fn(|index| start[index] + self.scales[index] * offset[index])
        };
        let at = |offset: &DVector<f64>| {
            let values = DVector::from_column_slice(&residuals(point(offset))?);
            values.norm().is_finite().then_some(values)
        };
        let mut offset = DVector::zeros(N);
        let mut values = at(&offset)?;
        for _ in 0..self.iterations {
            if values.norm() <= self.tolerance {
                break;
            }
            let Some(better) = descend(&at, &offset, &values, self.probe) else {
                break;
            };
            (offset, values) = better;
        }
        Some((point(&offset), values.norm()))
    }
}

type Vector = DVector<f64>;

/// A point with smaller residuals, and those.
fn descend(
    at: &dyn Fn(&Vector) -> Option<Vector>,
    point: &Vector,
    values: &Vector,
    probe: f64,
) -> Option<(Vector, Vector)> {
    let mut slopes = DMatrix::zeros(values.len(), point.len());
    for (index, mut column) in slopes.column_iter_mut().enumerate() {
        let mut beside = point.clone();
        beside[index] += probe;
        column.copy_from(&((at(&beside)? - values) / probe));
    }
    let factors = slopes.try_svd(true, true, f64::EPSILON, 1000)?;
    let least = LEAST_EFFECT * factors.singular_values.max();
    let mut step = factors.solve(values, least).ok()?.cap_magnitude(1.0);
    for _ in 0..MAX_HALVINGS {
        let next = point - &step;
        if let Some(fewer) = at(&next).filter(|there| there.norm() < values.norm()) {
            return Some((next, fewer));
        }
        step /= 2.0;
    }
    None
}
