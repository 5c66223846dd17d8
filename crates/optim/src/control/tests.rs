//! The derivatives of the program, which users cannot reach, against finite differences.

use super::*;
use crate::nlp::Program;

/// Every output depends on every input.
struct Tangle;

fn tangle<T: Scalar>(at: &Point<T>, seed: usize) -> T {
    let inputs = [&[at.time], at.state, at.control, at.parameters].concat();
    let terms = inputs
        .iter()
        .zip(seed + 1..)
        .map(|(&x, k)| x * (k as f64).cos());
    terms.sum::<T>().sin()
}

impl Dynamics for Tangle {
    fn rates<T: Scalar>(&self, at: &Point<T>, rates: &mut [T]) {
        for (index, rate) in rates.iter_mut().enumerate() {
            *rate = tangle(at, index);
        }
    }

    fn running_cost<T: Scalar>(&self, at: &Point<T>) -> T {
        tangle(at, 5)
    }

    fn path<T: Scalar>(&self, at: &Point<T>, values: &mut [T]) {
        values[0] = tangle(at, 9);
    }
}

impl Boundary for Tangle {
    fn cost<T: Scalar>(&self, phases: &[Ends<T>]) -> T {
        tangle(&phases[0].start, 2) * tangle(&phases[1].end, 3)
    }

    fn constraints<T: Scalar>(&self, phases: &[Ends<T>], values: &mut [T]) {
        values[0] = tangle(&phases[0].end, 4) * tangle(&phases[1].start, 7);
    }
}

fn problem() -> ControlProblem<'static> {
    let phase = |times: [f64; 3], interpolation| {
        Phase::new(
            Tangle,
            times.map(|t| Node::new(t, [t.sin(), 2.0 - t], [t * t, 0.3])),
        )
        .interpolation(interpolation)
        .start_time(FREE)
        .end_time(0.0..=9.0)
        .path_bounds([0.0..=1.0])
        .state_scales([0.5, 3.0])
    };
    let first = phase([0.1, 0.3, 1.0], Interpolation::Linear).initial_state([0.2..=0.2, FREE]);
    ControlProblem::new([first, phase([1.0, 1.6, 1.9], Interpolation::Quadratic)])
        .parameter(1.7, FREE)
        .boundary(Tangle, [0.0..=0.0])
        .link(0, 1)
        .cost_scale(2.0)
        .damping(0.7)
}

/// The gradient of the objective, and then of each constraint.
fn gradients(program: &dyn Program, x: &[f64]) -> Vec<Vec<f64>> {
    let pattern = program.jacobian_pattern();
    let mut rows = vec![vec![0.0; x.len()]; 1 + program.constraint_bounds().len()];
    let mut jacobian = vec![0.0; pattern.len()];
    program.derivatives(x, &mut rows[0], &mut jacobian);
    for ((row, column), value) in pattern.into_iter().zip(jacobian) {
        rows[row + 1][column] = value;
    }
    rows
}

fn assert_slopes(exact: &[f64], x: &[f64], variable: usize, function: impl Fn(&[f64]) -> Vec<f64>) {
    const STEP: f64 = 1e-6;
    let [below, above] = [-STEP, STEP].map(|step| {
        let mut moved = x.to_vec();
        moved[variable] += step;
        function(&moved)
    });
    for (row, exact) in exact.iter().enumerate() {
        let estimate = (above[row] - below[row]) / (2.0 * STEP);
        assert!(
            (exact - estimate).abs() < 1e-6,
            "({row}, {variable}): {exact} against {estimate}"
        );
    }
}

#[test]
fn every_first_and_second_derivative_matches_finite_differences() {
    let problem = problem();
    let stage = problem.first_stage().unwrap();
    let assembly = problem.write(&stage).unwrap().assembly;
    let program = assembly.program(&assembly.guess);
    let x: Vec<f64> = (assembly.guess.iter().zip(0..))
        .map(|(x, k)| x + 0.1 * f64::from(k).sin())
        .collect();
    let rows = gradients(&program, &x);
    let weights: Vec<f64> = (0..rows.len())
        .map(|row| (row as f64 + 0.5).cos())
        .collect();

    let pattern = program.hessian_pattern();
    let mut entries = vec![0.0; pattern.len()];
    program.hessian(&x, weights[0], &weights[1..], &mut entries);
    let mut hessian = vec![vec![0.0; x.len()]; x.len()];
    for ((row, column), value) in pattern.into_iter().zip(entries) {
        (hessian[row][column], hessian[column][row]) = (value, value);
    }

    for (variable, curvatures) in hessian.iter().enumerate() {
        let slopes: Vec<f64> = rows.iter().map(|row| row[variable]).collect();
        assert_slopes(&slopes, &x, variable, |x| {
            let mut values = vec![0.0; rows.len()];
            values[0] = program.values(x, &mut values[1..]);
            values
        });
        assert_slopes(curvatures, &x, variable, |x| {
            let rows = gradients(&program, x);
            let weighted = |column: usize| {
                rows.iter()
                    .zip(&weights)
                    .map(|(row, w)| w * row[column])
                    .sum()
            };
            (0..x.len()).map(weighted).collect()
        });
    }
}
