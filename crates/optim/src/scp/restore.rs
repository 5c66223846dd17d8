//! Closes the last of the violation by Newton steps of least size, with no regard for the objective.

use nalgebra::{DVector, Matrix4, SMatrix, Vector4};

use super::descent::Descent;
use super::programme::{Iterate, Linearisation, Parameter, Programme, lifted};
use super::skyline::Skyline;
use super::step::add_square;

const MAX_STEPS: usize = 30;
/// The damping of Levenberg and Marquardt: the least, the least after a step has failed, and the most.
const DAMPING: [f64; 3] = [1e-13, 1e-4, 1e4];
/// A control this near to the full size keeps it, and only turns.
const FULL: f64 = 1.0 - 1e-9;

impl Descent {
    /// Moves `x`, which must nearly meet the equalities, until ‖h‖ is under `tolerance` or stops
    /// falling, and gives that. A control that is off stays off, and a parameter on a bound stays there.
    pub fn restore<const ROWS: usize>(
        programme: &mut impl Programme<ROWS>,
        x: &mut Iterate,
        tolerance: f64,
    ) -> f64 {
        let (mut h, mut model) = (programme.evaluate(x).1, Linearisation::default());
        let (mut damping, mut is_stale) = (DAMPING[0], true);
        for _ in 0..MAX_STEPS {
            if h.norm() < tolerance || !h.sum().is_finite() || damping > DAMPING[2] {
                break;
            }
            if std::mem::take(&mut is_stale) {
                programme.linearise(x, &mut model);
            }
            let (normal, mut aim) = (normal_matrix(x, &model, h.len(), damping), h.clone());
            // The second try allows for what the curvature added to the first.
            let improved = (0..2).find_map(|_| {
                let to = stepped(x, &model, &normal.clone().solve(&aim)?);
                let next = programme.evaluate(&to).1;
                aim += &next;
                (next.norm() < h.norm()).then_some((to, next))
            });
            match improved {
                Some(better) => {
                    ((*x, h), is_stale, damping) = (better, true, (0.03 * damping).max(DAMPING[0]))
                }
                None => damping = (30.0 * damping).max(DAMPING[1]),
            }
        }
        h.norm()
    }
}

/// 1 for a parameter that may move.
fn give(value: f64, by: &Parameter) -> f64 {
    f64::from(by.range[0] < value && value < by.range[1])
}

fn normal_matrix<const ROWS: usize>(
    x: &Iterate,
    model: &Linearisation<ROWS>,
    rows: usize,
    damping: f64,
) -> Skyline {
    let mut normal = Skyline::new(rows, model, damping);
    for (&value, by) in x.parameters.iter().zip(&model.parameters) {
        normal.add_square(give(value, by) / by.weight, &by.column);
    }
    for (&control, by) in x.controls.iter().zip(&model.controls) {
        let mut square = SMatrix::zeros();
        add_square(&by.columns, &(freedom(control) / by.weight), &mut square);
        normal.add_block(by.first_row, &square);
    }
    normal
}

fn stepped<const ROWS: usize>(
    x: &Iterate,
    model: &Linearisation<ROWS>,
    multipliers: &DVector<f64>,
) -> Iterate {
    let mut to = x.clone();
    for (value, by) in to.parameters.iter_mut().zip(&model.parameters) {
        let moved = *value - give(*value, by) * by.dot(multipliers) / by.weight;
        *value = moved.max(by.range[0]).min(by.range[1]);
    }
    for (control, by) in to.controls.iter_mut().zip(&model.controls) {
        let (from, slope) = (
            lifted(*control),
            by.columns
                .tr_mul(&multipliers.fixed_rows::<ROWS>(by.first_row)),
        );
        let moved = (from - freedom(*control) * slope / by.weight).xyz();
        let excess = if from.w < FULL {
            moved.norm().max(1.0)
        } else {
            moved.norm()
        };
        *control = (moved / excess).into();
    }
    to
}

/// The directions in which a control and its size may move together. A small one moves in proportion
/// to itself, so that it keeps its sense.
fn freedom(control: [f64; 3]) -> Matrix4<f64> {
    let from = lifted(control);
    if from.w == 0.0 {
        return Matrix4::zeros();
    }
    let (along, edge) = (from.xyz().push(0.0) / from.w, from / from.w);
    let across =
        Matrix4::from_diagonal(&Vector4::new(1.0, 1.0, 1.0, 0.0)) - along * along.transpose();
    let room = if from.w < FULL {
        4.0 * from.w * (1.0 - from.w)
    } else {
        0.0
    };
    across * from.w + edge * edge.transpose() * room
}
