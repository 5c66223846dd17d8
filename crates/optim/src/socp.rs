//! A second-order cone programme, built a row at a time and solved by Clarabel:
//!
//!   minimise    cᵀx + ½ Σ wᵢ xᵢ²
//!   subject to  a(x) = 0,  b(x) ≥ 0,  ‖d(x)‖ ≤ e(x)
//!
//! for any number of [`Affine`] functions a, b, d and e. The weights w are proximal: they keep a step
//! of successive convex programming short, as a trust region would.

use clarabel::algebra::CscMatrix;
use clarabel::solver::{DefaultSettings, DefaultSolver, IPSolver, SolverStatus, SupportedConeT};

/// A constant plus a weighted sum of variables.
#[derive(Clone, Debug, Default)]
pub struct Affine {
    constant: f64,
    terms: Vec<(usize, f64)>,
}

impl Affine {
    /// A constant alone.
    pub fn constant(constant: f64) -> Self {
        Self {
            constant,
            terms: Vec::new(),
        }
    }

    /// A variable alone.
    pub fn variable(index: usize) -> Self {
        Self::default().plus(index, 1.0)
    }

    /// Adds `weight` times the variable `index`.
    #[must_use]
    pub fn plus(self, index: usize, weight: f64) -> Self {
        self.plus_all([(index, weight)])
    }

    /// Adds several variables, each with its weight.
    #[must_use]
    pub fn plus_all(mut self, terms: impl IntoIterator<Item = (usize, f64)>) -> Self {
        self.terms.extend(terms);
        self
    }
}

/// The programme. Variables are numbered in the order in which they are added.
#[derive(Debug, Default)]
pub struct Socp {
    costs: Vec<f64>,
    proximal_weights: Vec<f64>,
    rows: Vec<Affine>,
    cones: Vec<SupportedConeT<f64>>,
}

impl Socp {
    /// Adds a variable with this cost a unit, and gives its index.
    pub fn variable(&mut self, cost: f64) -> usize {
        self.costs.push(cost);
        self.proximal_weights.push(0.0);
        self.costs.len() - 1
    }

    /// Adds `count` variables that each cost `weight` times half their square, and gives the
    /// index of the first.
    pub fn proximal(&mut self, count: usize, weight: f64) -> usize {
        let first = self.costs.len();
        self.costs.resize(first + count, 0.0);
        self.proximal_weights.resize(first + count, weight);
        first
    }

    /// `row` is zero.
    pub fn zero(&mut self, row: impl Into<Affine>) {
        self.rows.push(row.into());
        self.cones.push(SupportedConeT::ZeroConeT(1));
    }

    /// `row` is at least zero.
    pub fn non_negative(&mut self, row: impl Into<Affine>) {
        self.rows.push(row.into());
        self.cones.push(SupportedConeT::NonnegativeConeT(1));
    }

    /// Bounds a variable.
    pub fn within(&mut self, variable: usize, lowest: f64, highest: f64) {
        self.non_negative(Affine::constant(-lowest).plus(variable, 1.0));
        self.non_negative(Affine::constant(highest).plus(variable, -1.0));
    }

    /// The length of `vector` is at most `bound`.
    pub fn norm_at_most(
        &mut self,
        vector: impl IntoIterator<Item = impl Into<Affine>>,
        bound: impl Into<Affine>,
    ) {
        let before = self.rows.len();
        self.rows.extend(
            [bound.into()]
                .into_iter()
                .chain(vector.into_iter().map(Into::into)),
        );
        self.cones
            .push(SupportedConeT::SecondOrderConeT(self.rows.len() - before));
    }

    /// The variables of least cost; `None` if the solver finds none.
    pub fn solve(&self) -> Option<Vec<f64>> {
        let (mut rows, mut columns, mut values) = (Vec::new(), Vec::new(), Vec::new());
        for (row, Affine { terms, .. }) in self.rows.iter().enumerate() {
            for &(column, weight) in terms.iter().filter(|term| term.1 != 0.0) {
                rows.push(row);
                columns.push(column);
                values.push(-weight);
            }
        }
        let size = self.costs.len();
        let matrix = CscMatrix::new_from_triplets(self.rows.len(), size, rows, columns, values);
        let constants: Vec<f64> = self.rows.iter().map(|row| row.constant).collect();
        let settings = DefaultSettings {
            verbose: false,
            ..DefaultSettings::default()
        };
        let weighted: Vec<_> = (0..size)
            .filter(|&index| self.proximal_weights[index] != 0.0)
            .collect();
        let diagonal = weighted
            .iter()
            .map(|&index| self.proximal_weights[index])
            .collect();
        let hessian =
            CscMatrix::new_from_triplets(size, size, weighted.clone(), weighted, diagonal);
        let mut solver = DefaultSolver::new(
            &hessian,
            &self.costs,
            &matrix,
            &constants,
            &self.cones,
            settings,
        )
        .ok()?;
        solver.solve();
        let solved = matches!(
            solver.solution.status,
            SolverStatus::Solved | SolverStatus::AlmostSolved
        );
        solved.then_some(solver.solution.x)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_line_is_least_on_the_edge_of_a_disc() {
        let mut socp = Socp::default();
        let axes = [socp.variable(-3.0), socp.variable(-4.0)];
        socp.norm_at_most(axes.map(Affine::variable), Affine::constant(5.0));
        let x = socp.solve().unwrap();
        assert!((x[0] - 3.0).hypot(x[1] - 4.0) < 1e-6);
        socp.within(axes[0], 6.0, 7.0);
        assert_eq!(socp.solve(), None);
    }
}
