//! What a problem gives the solver.

use nalgebra::{DMatrix, DVector, SMatrix, Vector4};
use serde::{Deserialize, Serialize};

/// The most equalities that one control may enter. They must be next to one another.
pub const ROWS: usize = 7;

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
    /// ∂h/∂p.
    pub column: DVector<f64>,
    /// Its lowest and highest value, which may be infinite.
    pub range: [f64; 2],
    /// What a change of one adds to the squared size of a step.
    pub weight: f64,
}

/// How f and h change with one control: by its three components, and then by its size.
#[derive(Clone, Debug, PartialEq)]
pub struct Control {
    /// Of f.
    pub gradient: Vector4<f64>,
    /// Of the equalities from `first_row` on.
    pub columns: SMatrix<f64, ROWS, 4>,
    /// At most the number of equalities less [`ROWS`].
    pub first_row: usize,
    /// What a change of one adds to the squared size of a step.
    pub weight: f64,
}

/// The derivatives at a point.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Linearisation {
    /// One for each parameter.
    pub parameters: Vec<Parameter>,
    /// One for each control.
    pub controls: Vec<Control>,
}

/// A problem for [`Descent`](super::Descent). Scale it so that f, each equality's multiplier and the
/// size of a long step are near 1.
pub trait Programme {
    /// f and h. Either may be NaN where the point means nothing.
    fn evaluate(&mut self, x: &Iterate) -> (f64, DVector<f64>);

    /// Fills in `out` for `x`, which is the point last evaluated.
    fn linearise(&mut self, x: &Iterate, out: &mut Linearisation);
}

/// A control with its size.
pub(super) fn lifted([x, y, z]: [f64; 3]) -> Vector4<f64> {
    Vector4::new(x, y, z, (x * x + y * y + z * z).sqrt())
}

impl Control {
    /// Adds C M Cᵀ for its columns C.
    pub(super) fn add_square(&self, middle: &nalgebra::Matrix4<f64>, sum: &mut DMatrix<f64>) {
        let mut block = sum.fixed_view_mut::<ROWS, ROWS>(self.first_row, self.first_row);
        block += self.columns * middle * self.columns.transpose();
    }
}
