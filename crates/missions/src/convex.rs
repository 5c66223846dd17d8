//! A second-order cone programme, built a row at a time and solved by Clarabel.

use clarabel::algebra::CscMatrix;
use clarabel::solver::{DefaultSettings, DefaultSolver, IPSolver, SolverStatus, SupportedConeT};

/// A constant, and the weight of each variable that is added to it.
pub(crate) type Affine = (f64, Vec<(usize, f64)>);

#[derive(Default)]
pub(crate) struct Programme {
    costs: Vec<f64>,
    curvatures: Vec<f64>,
    rows: Vec<Affine>,
    cones: Vec<SupportedConeT<f64>>,
}

impl Programme {
    /// Adds a variable with this cost a unit, and gives its index.
    pub fn variable(&mut self, cost: f64) -> usize {
        self.costs.push(cost);
        self.curvatures.push(0.0);
        self.costs.len() - 1
    }

    /// Adds `count` variables that each cost `stiffness` times half their square, and gives the
    /// index of the first.
    pub fn sprung(&mut self, count: usize, stiffness: f64) -> usize {
        let first = self.costs.len();
        self.costs.resize(first + count, 0.0);
        self.curvatures.resize(first + count, stiffness);
        first
    }

    pub fn zero(&mut self, row: Affine) {
        self.rows.push(row);
        self.cones.push(SupportedConeT::ZeroConeT(1));
    }

    pub fn non_negative(&mut self, row: Affine) {
        self.rows.push(row);
        self.cones.push(SupportedConeT::NonnegativeConeT(1));
    }

    pub fn within(&mut self, variable: usize, lowest: f64, highest: f64) {
        self.non_negative((-lowest, vec![(variable, 1.0)]));
        self.non_negative((highest, vec![(variable, -1.0)]));
    }

    /// The length of `vector` is at most `bound`.
    pub fn norm_at_most(&mut self, vector: impl IntoIterator<Item = Affine>, bound: Affine) {
        let before = self.rows.len();
        self.rows.extend([bound].into_iter().chain(vector));
        self.cones
            .push(SupportedConeT::SecondOrderConeT(self.rows.len() - before));
    }

    /// The variables of least cost.
    pub fn solve(&self) -> Option<Vec<f64>> {
        let (mut rows, mut columns, mut values) = (Vec::new(), Vec::new(), Vec::new());
        for (row, (_, terms)) in self.rows.iter().enumerate() {
            for &(column, weight) in terms.iter().filter(|term| term.1 != 0.0) {
                rows.push(row);
                columns.push(column);
                values.push(-weight);
            }
        }
        let size = self.costs.len();
        let matrix = CscMatrix::new_from_triplets(self.rows.len(), size, rows, columns, values);
        let constants: Vec<f64> = self.rows.iter().map(|row| row.0).collect();
        let settings = DefaultSettings {
            verbose: false,
            ..DefaultSettings::default()
        };
        let curved: Vec<_> = (0..size)
            .filter(|&index| self.curvatures[index] != 0.0)
            .collect();
        let diagonal = curved.iter().map(|&index| self.curvatures[index]).collect();
        let curvature = CscMatrix::new_from_triplets(size, size, curved.clone(), curved, diagonal);
        let mut solver = DefaultSolver::new(
            &curvature,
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
