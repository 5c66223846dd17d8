//! Constraints and integer variables, in every population method.

use periapse_optim::compose::AugmentedLagrangian;
use periapse_optim::{Algorithm, Bounds, Coordinated, De, FnProblem, Outputs, Problem, Stop};

use crate::functions::sphere;
use crate::roster::{assert_none, parse, population_methods, run};

fn assert_each_reaches(
    problem: &dyn Problem,
    optimizers: Vec<Algorithm>,
    least: f64,
    slack: f64,
    budget: u64,
) {
    let stop = Stop::evaluations(budget).or(Stop::target(least + slack));
    assert_none(optimizers.into_iter().filter_map(|optimizer| {
        let best = run(problem, optimizer.clone(), 1, stop).unwrap().best;
        let is_right = best.is_feasible() && (best.objective() - least).abs() <= slack;
        (!is_right).then(|| format!("{optimizer:?}: {best:?}"))
    }));
}

fn all_population_methods() -> Vec<Algorithm> {
    [
        population_methods(None),
        vec![Coordinated::default().into()],
    ]
    .concat()
}

/// Problem g24 of the CEC 2006 suite, whose feasible region is in two pieces.
fn g24() -> FnProblem<'static> {
    let bounds = Bounds::new([(0.0, 3.0), (0.0, 4.0)]).unwrap();
    FnProblem::with_outputs(bounds, Outputs::default().inequalities(2), |x, out| {
        let [x, y] = [x[0], x[1]];
        out[0] = -x - y;
        out[1] = y - 2.0 - 2.0 * (x * (x - 2.0)).powi(2);
        out[2] = y - 4.0 * ((x - 1.0) * (x - 3.0)).powi(2);
    })
}

/// Problem g11 of the same suite: the least is 0.75, on a parabola.
fn g11(tolerance: f64) -> FnProblem<'static> {
    let outputs = Outputs::default()
        .equalities(1)
        .equality_tolerance(tolerance);
    FnProblem::with_outputs(Bounds::cube(2, -1.0, 1.0).unwrap(), outputs, |x, out| {
        out.copy_from_slice(&[x[0] * x[0] + (x[1] - 1.0).powi(2), x[1] - x[0] * x[0]]);
    })
}

#[test]
fn inequalities() {
    assert_each_reaches(
        &g24(),
        all_population_methods(),
        -5.508_013_27,
        1e-2,
        30_000,
    );
}

#[test]
fn a_loose_equality_unaided() {
    assert_each_reaches(&g11(1e-2), all_population_methods(), 0.74, 2e-2, 60_000);
}

#[test]
fn a_tight_equality_by_the_augmented_lagrangian() {
    let mut optimizers = population_methods(None);
    optimizers.extend(
        ["bobyqa", "nelder-mead", "lbfgs"]
            .map(|method| parse(&format!("name = 'local', method = '{method}'"))),
    );
    let wrapped = optimizers
        .into_iter()
        .map(|optimizer| AugmentedLagrangian::new(optimizer).into());
    assert_each_reaches(&g11(1e-5), wrapped.collect(), 0.75, 1e-3, 300_000);
}

#[test]
fn both_kinds_of_constraint_by_the_augmented_lagrangian() {
    // Hock and Schittkowski's problem 71.
    let outputs = Outputs::default()
        .inequalities(1)
        .equalities(1)
        .equality_tolerance(1e-7);
    let problem = FnProblem::with_outputs(Bounds::cube(4, 1.0, 5.0).unwrap(), outputs, |x, out| {
        out[0] = x[0] * x[3] * (x[0] + x[1] + x[2]) + x[2];
        out[1] = 25.0 - x.iter().product::<f64>();
        out[2] = sphere(x) - 40.0;
    });
    let optimizer = AugmentedLagrangian::new(Algorithm::from(De::default())).into();
    assert_each_reaches(&problem, vec![optimizer], 17.014_017_3, 1e-5, 500_000);
}

#[test]
fn integers_beside_reals_and_a_constraint() {
    let bounds = Bounds::new([(-10.5, 10.5), (0.0, 1.0), (-20.0, 7.0), (-2.0, 2.0)])
        .unwrap()
        .integers(0..3)
        .unwrap();
    let problem = FnProblem::with_outputs(
        bounds.clone(),
        Outputs::default().inequalities(1),
        |x, out| {
            bounds.check(x).unwrap();
            out[0] = sphere(&[x[0] - 3.4, x[1] - 0.9, x[2] - 9.0, x[3] - 0.5]);
            out[1] = x[0] - 2.5;
        },
    );
    // At (2, 1, 7, 0.5).
    assert_each_reaches(
        &problem,
        all_population_methods(),
        1.96 + 0.01 + 4.0,
        1e-3,
        20_000,
    );
}

#[test]
fn with_no_feasible_point_the_least_infeasible_is_reported_as_such() {
    let outputs = Outputs::default().inequalities(1);
    let problem =
        FnProblem::with_outputs(Bounds::cube(1, -3.0, 3.0).unwrap(), outputs, |x, out| {
            out.copy_from_slice(&[x[0], 1.0 + (x[0] - 2.0).powi(2)]);
        });
    let best = run(
        &problem,
        De::default(),
        0,
        Stop::evaluations(5_000).or(Stop::target(9.0)),
    )
    .unwrap()
    .best;
    assert!(
        !best.is_feasible()
            && (best.x[0] - 2.0).abs() < 1e-4
            && best.violation == best.constraints[0]
    );
}
