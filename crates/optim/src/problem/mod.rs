//! What is to be minimised.

mod bounds;
mod closure;

pub use bounds::Bounds;
pub use closure::FnProblem;

use serde::{Deserialize, Serialize};

use crate::Fitness;
use crate::error::{Error, within};
use crate::setters::setters;

/// A function to minimise over a box.
///
/// An evaluation writes one row of outputs: the objectives, then the inequality constraints
/// (met when at most zero), then the equality constraints (met when zero). A candidate with any NaN
/// or infinite output ranks below all others. The outputs must depend on `x` alone.
pub trait Problem: Sync {
    /// The box to search. No point outside it is ever evaluated.
    fn bounds(&self) -> &Bounds;

    /// What a row of outputs holds. By default, one objective.
    fn outputs(&self) -> Outputs {
        Outputs::default()
    }

    /// Evaluates one candidate.
    fn evaluate(&self, x: &[f64], outputs: &mut [f64]);

    /// Evaluates many candidates, one a row of `xs` and of `outputs`. Override it to use SIMD.
    ///
    /// The runner may cut a generation anywhere, so a row's result must not depend on the others.
    fn evaluate_batch(&self, xs: &[f64], outputs: &mut [f64]) {
        let rows = outputs.chunks_exact_mut(self.outputs().width());
        for (x, row) in xs.chunks_exact(self.bounds().dimension()).zip(rows) {
            self.evaluate(x, row);
        }
    }

    /// How many candidates [`evaluate_batch`](Self::evaluate_batch) handles for the price of one.
    /// Default population sizes are rounded up to a multiple of it.
    fn batch_width(&self) -> usize {
        1
    }
}

/// The layout of a row of outputs: objectives, then inequalities, then equalities.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Outputs {
    pub(crate) objectives: usize,
    pub(crate) inequalities: usize,
    pub(crate) equalities: usize,
    pub(crate) equality_tolerance: f64,
}

impl Default for Outputs {
    fn default() -> Self {
        Self {
            objectives: 1,
            inequalities: 0,
            equalities: 0,
            equality_tolerance: 1e-4,
        }
    }
}

impl Outputs {
    setters! {
        /// The number of objectives. Default: 1.
        objectives: usize,
        /// The number of constraints `g(x) ≤ 0`. Default: 0.
        inequalities: usize,
        /// The number of constraints `h(x) = 0`. Default: 0.
        equalities: usize,
        /// The largest `|h(x)|` that counts as zero. Default: 1e-4.
        equality_tolerance: f64,
    }

    /// The length of a row.
    pub fn width(&self) -> usize {
        self.objectives + self.inequalities + self.equalities
    }

    pub(crate) fn check(&self) -> Result<(), Error> {
        within("the number of objectives", self.objectives, 1..=1_000)?;
        within(
            "the number of inequalities",
            self.inequalities,
            0..=1_000_000,
        )?;
        within("the number of equalities", self.equalities, 0..=1_000_000)?;
        within(
            "the equality tolerance",
            self.equality_tolerance,
            0.0..=1e100,
        )
    }

    #[inline]
    pub(crate) fn fitness(&self, row: &[f64]) -> Fitness {
        if !row.iter().all(|value| value.is_finite()) {
            return Fitness::WORST;
        }
        let (inequalities, equalities) = row[self.objectives..].split_at(self.inequalities);
        let misses = equalities.iter().map(|h| h.abs() - self.equality_tolerance);
        let excesses = inequalities.iter().copied().chain(misses);
        Fitness::new(
            row[0],
            excesses.fold(0.0, |sum, excess| sum + excess.max(0.0)),
        )
    }
}
