//! How a solve is going, and how it ended.

/// How a solve ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Status {
    /// At a local optimum, to the tolerance.
    Converged,
    /// Feasible, but progress ended with the optimality error up to 1000 times the tolerance.
    Acceptable,
    /// At a local minimum of the constraints' violation. Another guess may do better.
    Infeasible,
    /// The iterations ran out.
    IterationLimit,
    /// [`Solver::stop_when`](super::Solver::stop_when) ended it.
    Interrupted,
    /// No further step could be found, or the iterates diverged.
    Failed,
}

impl Status {
    /// Whether the point is feasible and a local optimum.
    pub fn is_solved(self) -> bool {
        matches!(self, Self::Converged | Self::Acceptable)
    }
}

impl std::fmt::Display for Status {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(match self {
            Self::Converged => "converged",
            Self::Acceptable => "converged to a looser tolerance",
            Self::Infeasible => "locally infeasible",
            Self::IterationLimit => "iteration limit reached",
            Self::Interrupted => "interrupted",
            Self::Failed => "no further step found",
        })
    }
}

/// The state of a solve, in the program's own scales.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Iteration {
    /// Iterations so far.
    pub number: usize,
    /// The objective.
    pub objective: f64,
    /// The largest violation of a constraint.
    pub violation: f64,
    /// The largest component of the gradient of the Lagrangian.
    pub optimality: f64,
    /// The barrier parameter.
    pub barrier: f64,
}
