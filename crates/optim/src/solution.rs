//! A point that a search found.

use serde::{Deserialize, Serialize};

/// An evaluated point, in the problem's own units.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Solution {
    /// The variables.
    pub x: Vec<f64>,
    /// The objectives, all finite.
    pub objectives: Vec<f64>,
    /// The inequality constraints, then the equality constraints.
    pub constraints: Vec<f64>,
    /// The sum of the amounts by which the constraints are missed.
    pub violation: f64,
}

impl Solution {
    /// The first objective.
    pub fn objective(&self) -> f64 {
        self.objectives.first().copied().unwrap_or(f64::INFINITY)
    }

    /// Whether every constraint is met.
    pub fn is_feasible(&self) -> bool {
        self.violation == 0.0
    }
}
