//! Awkward problems, for every optimiser.

use periapse_optim::{Algorithm, Bounds, Error, FnProblem, Mopso, Nsga2, Outputs, Solution, Stop};

use crate::functions::sphere;
use crate::roster::{assert_none, everyone, population_methods, run};

/// Runs each optimiser on two seeds. The objective also checks every point that it is given.
fn check_each(
    optimizers: Vec<Algorithm>,
    ranges: &[(f64, f64)],
    objective: impl Fn(&[f64]) -> f64 + Send + Sync,
    is_right: impl Fn(&Solution) -> bool,
) {
    let bounds = Bounds::new(ranges.iter().copied()).unwrap();
    let problem = FnProblem::new(bounds.clone(), |x| {
        bounds.check(x).unwrap();
        objective(x)
    });
    let runs = optimizers
        .iter()
        .flat_map(|optimizer| [(optimizer, 1), (optimizer, 2)]);
    assert_none(runs.filter_map(|(optimizer, seed)| {
        let best = run(&problem, optimizer.clone(), seed, Stop::evaluations(8_000))
            .unwrap()
            .best;
        bounds.check(&best.x).unwrap();
        assert_eq!(best.objective(), objective(&best.x));
        (!is_right(&best)).then(|| format!("{optimizer:?}: {best:?}"))
    }));
}

#[test]
fn failed_evaluations_are_never_the_best() {
    let holed = |x: &[f64]| match (x[0], x[1]) {
        (2.0.., _) => f64::NAN,
        (..-2.0, _) => f64::NEG_INFINITY,
        (_, 1.0..) => f64::INFINITY,
        _ => sphere(x),
    };
    check_each(everyone(), &[(-5.0, 6.0); 2], holed, |best| {
        (0.0..1e-3).contains(&best.objective())
    });
}

#[test]
fn failure_everywhere_is_an_error() {
    for value in [f64::NAN, f64::INFINITY, f64::NEG_INFINITY] {
        let problem = FnProblem::new(Bounds::cube(3, 0.0, 1.0).unwrap(), |_| value);
        for optimizer in everyone() {
            let result = run(&problem, optimizer, 0, Stop::evaluations(3_000));
            assert!(
                matches!(result, Err(Error::NoFiniteValue { .. })),
                "{result:?}"
            );
        }
    }
}

#[test]
fn an_optimum_in_a_corner_is_found() {
    let ranges = [(0.1, 0.7), (-0.3, 0.6), (1e6, 1e6 + 1.0)];
    check_each(
        everyone(),
        &ranges,
        |x| x[0] - x[1] + (x[2] - 1e6),
        |best| best.objective() < -0.5 + 1e-3,
    );
}

#[test]
fn an_optimum_on_a_bound_is_found() {
    check_each(everyone(), &[(1.0, 3.0), (-1.0, 2.0)], sphere, |best| {
        best.objective() < 1.0 + 1e-3
    });
}

#[test]
fn some_variables_may_be_fixed() {
    let ranges = [(2.0, 2.0), (-1.0, 2.0), (0.1, 0.1), (-2.0, 1.0)];
    check_each(everyone(), &ranges, sphere, |best| {
        best.objective() < 4.01 + 1e-3
    });
}

#[test]
fn all_variables_may_be_fixed() {
    check_each(everyone(), &[(2.0, 2.0), (-1.0, -1.0)], sphere, |best| {
        best.x == [2.0, -1.0]
    });
}

#[test]
fn one_variable_is_enough() {
    check_each(everyone(), &[(-3.0, 7.0)], sphere, |best| {
        best.objective() < 1e-5
    });
}

#[test]
fn a_box_too_wide_to_subtract_works() {
    let objective = |x: &[f64]| (x[0] / 1e308 - 0.5).powi(2);
    check_each(everyone(), &[(f64::MIN, f64::MAX)], objective, |best| {
        best.objective() < 1e-5
    });
}

#[test]
fn objectives_too_far_apart_to_subtract_work() {
    check_each(
        everyone(),
        &[(-1.0, 1.0); 2],
        |x| 8e307 * x[0] + 8e307 * x[1],
        |best| best.objective() < -1.5e308,
    );
}

#[test]
fn an_odd_population_works() {
    check_each(
        population_methods(Some(21)),
        &[(-2.0, 3.0); 2],
        sphere,
        |best| best.objective() < 1e-3,
    );
}

#[test]
fn all_values_may_be_equal() {
    for value in [0.0, -7.5] {
        check_each(
            everyone(),
            &[(-1.0, 1.0); 3],
            |_| value,
            |best| best.objective() == value,
        );
    }
}

#[test]
fn a_front_may_collapse_to_a_point_or_be_flat() {
    let agreeing: fn(&[f64]) -> [f64; 2] = |x| [sphere(x), 2.0 * sphere(x)];
    for objectives in [agreeing, |_| [0.0, 0.0], |x| [sphere(x), 0.0]] {
        let bounds = Bounds::cube(2, -1.0, 2.0).unwrap();
        let problem = FnProblem::with_outputs(bounds, Outputs::default().objectives(2), |x, f| {
            f.copy_from_slice(&objectives(x));
        });
        for optimizer in [
            Algorithm::from(Nsga2::default().population(31)),
            Mopso::default().into(),
        ] {
            let front = run(&problem, optimizer, 1, Stop::evaluations(5_000))
                .unwrap()
                .front;
            assert!(front.len() == 1 && front[0].objective() < 1e-4, "{front:?}");
        }
    }
}

#[test]
fn a_candidate_with_a_nan_coordinate_is_never_the_best() {
    use periapse_optim::{Optimizer, Population, Rng, Runner, Start};

    #[derive(Debug)]
    struct Broken(f64);
    impl Optimizer for Broken {
        type State = ();
        fn start(&self, _: &Start<'_>, _: &mut Rng) {}
        fn ask(&self, _: &mut (), candidates: &mut Population, _: &mut Rng) {
            candidates.add_many(2).copy_from_slice(&[f64::NAN, self.0]);
        }
        fn tell(&self, _: &mut (), _: &Population, _: &mut Rng) {}
    }
    let problem = FnProblem::new(Bounds::cube(1, 0.0, 1.0).unwrap(), |x| x[0]);
    let run = |other| {
        Runner::new(&problem)
            .stop(Stop::evaluations(10))
            .run(Broken(other))
    };
    assert_eq!(run(0.5).unwrap().best.x, [0.5]);
    assert!(matches!(run(f64::NAN), Err(Error::NoFiniteValue { .. })));
}
