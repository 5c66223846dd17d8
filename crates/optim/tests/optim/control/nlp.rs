//! A program written by hand.

use std::ops::RangeInclusive;

use periapse_optim::nlp::{FREE, Program, Solver, Status};

use super::assert_near;
use crate::refusals::assert_says;

/// The greatest entropy of three shares whose mean index is 1/2. Without bounds, a long step makes
/// the objective NaN.
struct Entropy {
    variables: RangeInclusive<f64>,
    hessian: Vec<(usize, usize)>,
}

fn entropy(variables: RangeInclusive<f64>) -> Entropy {
    let hessian = vec![(0, 0), (1, 1), (2, 2)];
    Entropy { variables, hessian }
}

impl Program for Entropy {
    fn variable_bounds(&self) -> Vec<RangeInclusive<f64>> {
        vec![self.variables.clone(); 3]
    }

    fn constraint_bounds(&self) -> Vec<RangeInclusive<f64>> {
        vec![1.0..=1.0, f64::NEG_INFINITY..=0.5]
    }

    fn jacobian_pattern(&self) -> Vec<(usize, usize)> {
        vec![(0, 0), (0, 1), (0, 2), (1, 1), (1, 2)]
    }

    fn hessian_pattern(&self) -> Vec<(usize, usize)> {
        self.hessian.clone()
    }

    fn values(&self, x: &[f64], constraints: &mut [f64]) -> f64 {
        constraints.copy_from_slice(&[x.iter().sum(), x[1] + 2.0 * x[2]]);
        x.iter().map(|x| x * x.ln()).sum()
    }

    fn derivatives(&self, x: &[f64], gradient: &mut [f64], jacobian: &mut [f64]) {
        gradient.copy_from_slice(&[0, 1, 2].map(|index| 1.0 + x[index].ln()));
        jacobian.copy_from_slice(&[1.0, 1.0, 1.0, 1.0, 2.0]);
    }

    fn hessian(&self, x: &[f64], weight: f64, _: &[f64], hessian: &mut [f64]) {
        hessian.copy_from_slice(&[0, 1, 2].map(|index| weight / x[index]));
    }
}

#[test]
fn the_greatest_entropy_is_geometric_from_near_and_far() {
    // The root of 3 r² + r = 1.
    let ratio = (13f64.sqrt() - 1.0) / 6.0;
    for bounds in [0.0..=1.0, FREE] {
        for guess in [[0.3, 0.3, 0.3], [1e-3, 1e-3, 50.0], [9.0, 0.1, 9.0]] {
            let solution = Solver::default().solve(&entropy(bounds.clone()), &guess);
            let solution = solution.unwrap();
            assert_eq!(solution.status, Status::Converged, "{bounds:?} {guess:?}");
            assert_near(solution.x[1] / solution.x[0], ratio, 1e-7);
            assert_near(solution.x[2] / solution.x[1], ratio, 1e-7);
            assert_near(solution.x.iter().sum(), 1.0, 1e-8);
        }
    }
}

#[test]
fn a_bad_program_or_guess() {
    let solve = |program: Entropy, guess: &[f64]| Solver::default().solve(&program, guess);
    assert_says(solve(entropy(FREE), &[1.0]), "values in the guess is 1");
    assert_says(solve(entropy(FREE), &[f64::NAN; 3]), "guess is NaN");
    assert_says(solve(entropy(FREE), &[-1.0; 3]), "objective at the guess");
    assert_says(solve(entropy(1.0..=0.0), &[1.0; 3]), "range of variable 0");
    let upper = Entropy {
        variables: FREE,
        hessian: vec![(0, 1)],
    };
    assert_says(solve(upper, &[1.0; 3]), "(0, 1): it must be in the lower");
}
