//! The convex subproblem, by Newton's method on its dual.
//!
//! For multipliers y, each variable goes to the point of its set that is nearest to
//! x − (∇f + ∇hᵀy)/(ρ weight). The dual is concave, and its gradient is ν − (y − λ)/w.

use nalgebra::{DVector, Matrix4, SMatrix, Vector4};

use super::programme::{Iterate, Linearisation, lifted};
use super::skyline::Skyline;

const MAX_ITERATIONS: usize = 50;
const MAX_TRIALS: usize = 30;
/// The dual's gradient at which it is solved, as a share of the violation or of the step's effect on it.
const TOLERANCE: f64 = 1e-4;

pub(super) struct Subproblem<'a, const ROWS: usize> {
    pub x: &'a Iterate,
    pub h: &'a DVector<f64>,
    pub model: &'a Linearisation<ROWS>,
    pub multipliers: &'a DVector<f64>,
    pub penalty: f64,
    pub damping: f64,
}

/// The variables' answer to some multipliers.
pub(super) struct Step {
    pub to: Iterate,
    /// ∇f·δ.
    pub change: f64,
    /// ν.
    pub violation: DVector<f64>,
    pub multipliers: DVector<f64>,
    dual: f64,
    /// Less the dual's Hessian.
    curvature: Skyline,
}

impl<const ROWS: usize> Subproblem<'_, ROWS> {
    /// `guess` is of the multipliers y.
    pub fn solve(&self, guess: DVector<f64>) -> Step {
        let least = Skyline::new(self.h.len(), self.model, self.penalty.recip());
        let mut step = self.answer(guess, &least);
        for _ in 0..MAX_ITERATIONS {
            let slope = self.slope(&step);
            if slope.norm() <= TOLERANCE * self.h.norm().max(step.violation.norm()) + 1e-14 {
                break;
            }
            let direction = step.curvature.clone().solve(&slope);
            match direction.and_then(|it| self.line_search(&step, &it, &least)) {
                Some(next) => step = next,
                None => break,
            }
        }
        step
    }

    /// The dual's gradient.
    fn slope(&self, step: &Step) -> DVector<f64> {
        &step.violation - (&step.multipliers - self.multipliers) / self.penalty
    }

    /// The whole of `direction` if that is a gain, or else about the top of the dual along it. The dual bends
    /// sharply where a variable leaves its bound, and Newton's method from beyond such a bend lands just past it.
    fn line_search(&self, from: &Step, direction: &DVector<f64>, least: &Skyline) -> Option<Step> {
        let rise = self.slope(from).dot(direction);
        let (mut share, mut bracket) = (1.0, [0.0, 1.0]);
        for _ in 0..MAX_TRIALS {
            let tried = self.answer(&from.multipliers + direction * share, least);
            let (gain, slope) = (
                tried.dual - from.dual + 1e-15 * from.dual.abs(),
                self.slope(&tried).dot(direction),
            );
            if (share == 1.0 && gain >= 0.1 * rise) || (gain >= 0.0 && slope.abs() <= 0.7 * rise) {
                return Some(tried);
            }
            bracket[usize::from(slope < 0.0)] = share;
            share += slope / tried.curvature.quadratic(direction);
            if !(bracket[0] < share && share < bracket[1]) {
                share = 0.8 * bracket[0] + 0.2 * bracket[1];
            }
        }
        None
    }

    /// `least` is the curvature if no variable can move.
    fn answer(&self, multipliers: DVector<f64>, least: &Skyline) -> Step {
        let mut curvature = least.clone();
        let (mut to, mut violation) = (self.x.clone(), self.h.clone());
        let (mut change, mut proximal) = (0.0, 0.0);
        for (value, by) in to.parameters.iter_mut().zip(&self.model.parameters) {
            let stiffness = self.damping * by.weight;
            let free = *value - (by.gradient + by.dot(&multipliers)) / stiffness;
            let bounded = free.max(by.range[0]).min(by.range[1]);
            let moved = bounded - std::mem::replace(value, bounded);
            if bounded == free {
                curvature.add_square(1.0 / stiffness, &by.column);
            }
            for &(row, entry) in &by.column {
                violation[row] += entry * moved;
            }
            change += by.gradient * moved;
            proximal += stiffness * moved * moved;
        }
        let mut controls = to.controls.iter_mut();
        for block in (self.model.controls).chunk_by(|a, b| a.first_row == b.first_row) {
            let (first, mut square) = (block[0].first_row, SMatrix::<f64, ROWS, ROWS>::zeros());
            let mut own = violation.fixed_rows_mut::<ROWS>(first);
            let prices = multipliers.fixed_rows::<ROWS>(first).into_owned();
            for (by, control) in block.iter().zip(&mut controls) {
                let (from, stiffness) = (lifted(*control), self.damping * by.weight);
                let slope = by.gradient + by.columns.tr_mul(&prices);
                let (bounded, jacobian) = project(from - slope / stiffness);
                let moved = bounded - from;
                if let Some(jacobian) = jacobian {
                    add_square(&by.columns, &(jacobian / stiffness), &mut square);
                }
                own += by.columns * moved;
                change += by.gradient.dot(&moved);
                proximal += stiffness * moved.norm_squared();
                *control = [bounded.x, bounded.y, bounded.z];
            }
            curvature.add_block(first, &square);
        }
        let conjugate = (&multipliers - self.multipliers).norm_squared() / self.penalty;
        Step {
            dual: change + multipliers.dot(&violation) + 0.5 * (proximal - conjugate),
            to,
            change,
            violation,
            multipliers,
            curvature,
        }
    }
}

/// The nearest point of the cone ‖u‖ = Γ ≤ 1, and its derivative unless that is zero. Inside the cone
/// would be a size that does no work, so the point is kept on its surface.
fn project(point: Vector4<f64>) -> (Vector4<f64>, Option<Matrix4<f64>>) {
    let length = point.xyz().norm();
    let size = 0.5 * (length + point.w);
    if size <= 0.0 || length == 0.0 {
        return (Vector4::zeros(), None);
    }
    let (unit, bounded) = (point.xyz() / length, size.min(1.0));
    let (along, edge) = (unit.push(0.0), unit.push(1.0));
    let across =
        Matrix4::from_diagonal(&Vector4::new(1.0, 1.0, 1.0, 0.0)) - along * along.transpose();
    let mut jacobian = across * (bounded / length);
    if size < 1.0 {
        jacobian += edge * edge.transpose() * 0.5;
    }
    (edge * bounded, Some(jacobian))
}

/// Adds C M Cᵀ to the lower half of `sum`.
pub(super) fn add_square<const ROWS: usize>(
    c: &SMatrix<f64, ROWS, 4>,
    m: &Matrix4<f64>,
    sum: &mut SMatrix<f64, ROWS, ROWS>,
) {
    let (left, right) = ((c * m).data.0, &c.data.0);
    for (column, sums) in sum.data.0.iter_mut().enumerate() {
        for row in column..ROWS {
            sums[row] += (0..4).map(|k| left[k][row] * right[k][column]).sum::<f64>();
        }
    }
}
