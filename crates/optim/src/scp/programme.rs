//! What a problem gives the solver.

use nalgebra::{DVector, SMatrix, Vector4};
use serde::{Deserialize, Serialize};

/// A point of a [`Programme`].
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Iterate {
    /// p.
    pub parameters: Vec<f64>,
    /// u.
    pub controls: Vec<[f64; 3]>,
}

/// How f and h change with one parameter, and its range.
#[derive(Clone, Debug, PartialEq)]
pub struct Parameter {
    /// ∂f/∂p.
    pub gradient: f64,
    /// ∂h/∂p, as the row and the value of each entry that is not zero.
    pub column: Vec<(usize, f64)>,
    /// Its lowest and highest value, which may be infinite.
    pub range: [f64; 2],
    /// What a change of one adds to the squared size of a step.
    pub weight: f64,
}

/// How f and h change with one control: by its three components, and then by its size.
#[derive(Clone, Debug, PartialEq)]
pub struct Control<const ROWS: usize> {
    /// Of f.
    pub gradient: Vector4<f64>,
    /// Of the equalities from `first_row` on.
    pub columns: SMatrix<f64, ROWS, 4>,
    /// At most the number of equalities less `ROWS`.
    pub first_row: usize,
    /// What a change of one adds to the squared size of a step.
    pub weight: f64,
}

/// The derivatives at a point.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Linearisation<const ROWS: usize> {
    /// One for each parameter.
    pub parameters: Vec<Parameter>,
    /// One for each control.
    pub controls: Vec<Control<ROWS>>,
}

/// A problem for [`Descent`](super::Descent). Scale it so that f, each equality's multiplier and the
/// size of a long step are near 1.
///
/// A control enters at most `ROWS` equalities, which are next to one another. The solver is quickest if
/// equalities that share a variable are near one another too.
pub trait Programme<const ROWS: usize> {
    /// f and h. Either may be NaN where the point means nothing.
    fn evaluate(&mut self, x: &Iterate) -> (f64, DVector<f64>);

    /// Fills in `out` for `x`, which is the point last evaluated.
    fn linearise(&mut self, x: &Iterate, out: &mut Linearisation<ROWS>);
}

/// A control with its size.
pub(super) fn lifted([x, y, z]: [f64; 3]) -> Vector4<f64> {
    Vector4::new(x, y, z, (x * x + y * y + z * z).sqrt())
}

impl Parameter {
    /// yᵀ ∂h/∂p.
    pub(super) fn dot(&self, y: &DVector<f64>) -> f64 {
        self.column.iter().map(|&(row, it)| it * y[row]).sum()
    }
}
