//! Direct refinement, and the adapters to argmin.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use argmin::core::CostFunction;
use periapse_optim::interop::{FromArgmin, ToArgmin};
use periapse_optim::{Bounds, De, Error, FnProblem, Local, LocalMethod, Runner, Stop};

use crate::functions::{boxed, rosenbrock, sphere, zdt};
use crate::roster::run;

const METHODS: [LocalMethod; 4] = [
    LocalMethod::Bobyqa,
    LocalMethod::NelderMead,
    LocalMethod::Lbfgs,
    LocalMethod::Brent,
];

#[test]
fn refining_leaves_a_bound_and_keeps_integers() {
    let bounds = Bounds::cube(3, -2.0, 2.0).unwrap().integers([2]).unwrap();
    let problem = FnProblem::new(bounds, |x| {
        (x[0] - 0.3).powi(2) + (x[1] - x[0]).powi(2) + x[2]
    });
    for method in METHODS {
        let x = Local::new(method)
            .refine(&problem, &[2.0, -2.0, 1.0])
            .unwrap()
            .x;
        assert!(
            (x[0] - 0.3).abs() < 1e-5 && (x[1] - 0.3).abs() < 1e-5 && x[2] == 1.0,
            "{method:?}: {x:?}"
        );
    }
}

#[test]
fn refining_directly_and_through_the_runner_agree() {
    let (problem, start) = (boxed(rosenbrock, 2), [-1.2, 1.0]);
    for local in METHODS.map(|method| Local::new(method).evaluations(500)) {
        let asked = Runner::new(&problem).start(&start).run(local).unwrap().best;
        assert_eq!(local.refine(&problem, &start).unwrap(), asked);
    }
}

#[test]
fn refining_keeps_to_its_budget() {
    for (method, budget) in METHODS
        .into_iter()
        .flat_map(|method| [(method, 1), (method, 3), (method, 40)])
    {
        let calls = AtomicU64::new(0);
        let problem = FnProblem::new(Bounds::cube(4, -2.0, 2.0).unwrap(), |x| {
            calls.fetch_add(1, Relaxed);
            rosenbrock(x)
        });
        Local::new(method)
            .evaluations(budget)
            .refine(&problem, &[0.0; 4])
            .unwrap();
        assert!((1..=budget).contains(&calls.load(Relaxed)), "{method:?}");
    }
}

#[test]
fn refining_where_all_fails_is_an_error() {
    for method in METHODS {
        let result = Local::new(method).refine(&boxed(|_| f64::NAN, 2), &[0.0; 2]);
        assert!(matches!(result, Err(Error::NoFiniteValue { .. })));
    }
}

#[test]
fn an_argmin_error_ranks_worst() {
    struct HalfPlane;
    impl CostFunction for HalfPlane {
        type Param = Vec<f64>;
        type Output = f64;
        fn cost(&self, x: &Vec<f64>) -> Result<f64, argmin::core::Error> {
            if x[0] < 1.0 {
                Err(argmin::core::Error::msg("undefined"))
            } else {
                Ok(sphere(x))
            }
        }
    }
    let problem = FromArgmin::new(HalfPlane, Bounds::cube(2, -3.0, 3.0).unwrap());
    let best = run(&problem, De::default(), 0, Stop::evaluations(10_000))
        .unwrap()
        .best;
    assert!((1.0..1.0 + 1e-6).contains(&best.objective()));
}

#[test]
fn argmin_cannot_evaluate_outside_the_box() {
    let problem = FnProblem::new(Bounds::cube(2, 1.0, 2.0).unwrap(), sphere);
    let cost = ToArgmin::new(&problem).unwrap();
    assert_eq!(cost.cost(&vec![5.0, 1.0]).unwrap(), 4.0 + 1.0 + 9.0);
    assert!(cost.cost(&vec![1.0]).is_err() && cost.cost(&vec![1.0, f64::NAN]).is_err());
    assert!(ToArgmin::new(&zdt(1)).is_err());
}
