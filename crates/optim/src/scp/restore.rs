//! Closes the last of the violation by Newton steps of least size, with no regard for the objective.

use nalgebra::{Matrix4, SMatrix, Vector4};

use super::descent::Descent;
use super::programme::{Iterate, Linearisation, Programme, lifted};
use super::skyline::Skyline;
use super::step::add_square;

const MAX_STEPS: usize = 25;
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
        for _ in 0..MAX_STEPS {
            if h.norm() < tolerance || !h.sum().is_finite() {
                break;
            }
            programme.linearise(x, &mut model);
            let mut normal = Skyline::new(h.len(), &model, 1e-13);
            let give = |value: f64, [low, high]: [f64; 2]| f64::from(low < value && value < high);
            for (&value, by) in x.parameters.iter().zip(&model.parameters) {
                normal.add_square(give(value, by.range) / by.weight, &by.column);
            }
            for (&control, by) in x.controls.iter().zip(&model.controls) {
                let mut square = SMatrix::zeros();
                add_square(&by.columns, &(freedom(control) / by.weight), &mut square);
                normal.add_block(by.first_row, &square);
            }
            let Some(mut multipliers) = normal.solve(&h) else {
                break;
            };
            let improved = (0..8).find_map(|_| {
                let mut to = x.clone();
                for (value, by) in to.parameters.iter_mut().zip(&model.parameters) {
                    let moved = *value - give(*value, by.range) * by.dot(&multipliers) / by.weight;
                    *value = moved.max(by.range[0]).min(by.range[1]);
                }
                for (control, by) in to.controls.iter_mut().zip(&model.controls) {
                    let slope = by
                        .columns
                        .tr_mul(&multipliers.fixed_rows::<ROWS>(by.first_row));
                    let from = lifted(*control);
                    let moved = (from - freedom(*control) * slope / by.weight).xyz();
                    let excess = if from.w < FULL {
                        moved.norm().max(1.0)
                    } else {
                        moved.norm()
                    };
                    *control = (moved / excess).into();
                }
                multipliers *= 0.3;
                let next = programme.evaluate(&to).1;
                (next.norm() < h.norm()).then_some((to, next))
            });
            match improved {
                Some(better) => (*x, h) = better,
                None => break,
            }
        }
        h.norm()
    }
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
