//! Stop rules, observers, threads and batches.

use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::time::Duration;

use periapse_optim::ga::Ga;
use periapse_optim::{Bounds, CmaEs, De, FnProblem, Problem, Runner, Search, Stop, StopReason};

use crate::functions::{boxed, rastrigin, sphere};
use crate::roster::{bits, everyone, parse, run};

#[test]
fn the_budget_is_spent_exactly() {
    // CMA-ES converges early, and leaves its share to the other islands.
    let mixed = "optimizers = [{ name = 'cma-es' }, { name = 'ga' }, { name = 'pso' }]";
    for search in ["", mixed].map(|text| toml::from_str::<Search>(text).unwrap()) {
        for budget in [1, 7, 100, 4097, 50_001] {
            let calls = AtomicU64::new(0);
            let problem = FnProblem::new(Bounds::cube(3, -1.0, 2.0).unwrap(), |x| {
                calls.fetch_add(1, Relaxed);
                sphere(x)
            });
            let outcome = Runner::new(&problem)
                .stop(Stop::evaluations(budget))
                .search(&search)
                .unwrap();
            assert_eq!((outcome.evaluations, calls.load(Relaxed)), (budget, budget));
            assert_eq!(outcome.stopped_by, StopReason::Evaluations);
        }
    }
}

#[test]
fn each_rule_stops_the_search_and_says_so() {
    let problem = boxed(sphere, 3);
    let ga = |stop| run(&problem, Ga::default().population(20), 0, stop).unwrap();
    let outcome = ga(Stop::generations(30));
    assert_eq!(
        (outcome.stopped_by, outcome.evaluations),
        (StopReason::Generations, 600)
    );
    let outcome = ga(Stop::target(0.01));
    assert_eq!(outcome.stopped_by, StopReason::Target);
    assert!(
        outcome.best.objective() <= 0.01
            && ga(Stop::evaluations(outcome.evaluations - 20))
                .best
                .objective()
                > 0.01
    );
    let outcome = ga(Stop::stagnation(400));
    assert_eq!(outcome.stopped_by, StopReason::Stagnation);
    assert_eq!(
        ga(Stop::evaluations(outcome.evaluations - 400)).best,
        outcome.best
    );
    assert_eq!(ga(Stop::seconds(1e-9)).stopped_by, StopReason::Time);
    assert_eq!(
        run(&problem, CmaEs::default(), 0, Stop::default())
            .unwrap()
            .stopped_by,
        StopReason::Converged
    );

    let flat = boxed(|_| 1.0, 3);
    let outcome = Runner::new(&flat)
        .stop(Stop::stagnation(50_000))
        .search(&Search::default())
        .unwrap();
    assert_eq!(outcome.stopped_by, StopReason::Stagnation);
}

#[test]
fn an_interrupt_returns_the_best_so_far() {
    let (flag, least) = (AtomicBool::new(false), Mutex::new(f64::INFINITY));
    let problem = FnProblem::new(Bounds::cube(3, -1.0, 2.0).unwrap(), |x| {
        let mut least = least.lock().unwrap();
        *least = least.min(sphere(x));
        flag.store(*least < 1e-3, Relaxed);
        sphere(x)
    });
    let outcome = Runner::new(&problem)
        .interrupt(&flag)
        .search(&Search::default())
        .unwrap();
    assert_eq!(outcome.stopped_by, StopReason::Interrupted);
    assert_eq!(outcome.best.objective(), *least.lock().unwrap());
}

#[test]
fn the_observer_gets_the_best_mean_and_worst_of_every_generation() {
    let values = Mutex::new(Vec::new());
    let problem = FnProblem::new(Bounds::cube(4, -5.0, 5.0).unwrap(), |x| {
        let value = if x[0] > 4.0 { f64::NAN } else { rastrigin(x) };
        values.lock().unwrap().push(value);
        value
    });
    let mut seen = Vec::new();
    let runner = Runner::new(&problem)
        .threads(1)
        .stop(Stop::generations(600));
    let outcome = runner
        .observer(|progress| seen.extend_from_slice(progress.generations))
        .run(Ga::default().population(10))
        .unwrap();
    assert_eq!(seen.len(), 600);
    for (generation, values) in seen.iter().zip(values.lock().unwrap().chunks(10)) {
        let mut finite: Vec<f64> = values
            .iter()
            .copied()
            .filter(|value| value.is_finite())
            .collect();
        finite.sort_by(f64::total_cmp);
        assert_eq!(
            (generation.best, generation.worst),
            (finite[0], finite[finite.len() - 1])
        );
        assert!((generation.mean - finite.iter().sum::<f64>() / finite.len() as f64).abs() < 1e-12);
    }
    assert_eq!(seen[599].best_so_far, outcome.best.objective());
    assert_eq!(
        outcome.history,
        [seen.into_iter().step_by(4).collect::<Vec<_>>()]
    );
}

#[test]
fn the_thread_count_changes_nothing_and_the_seed_does() {
    let problem = boxed(rastrigin, 5);
    let mixed = Search::default().optimizers(everyone());
    for search in [Search::default(), mixed] {
        let on = |threads, seed| {
            let runner = Runner::new(&problem).seed(seed).threads(threads);
            bits(
                &runner
                    .stop(Stop::evaluations(150_000))
                    .search(&search)
                    .unwrap(),
            )
        };
        let alone = on(1, 5);
        assert!(alone == on(2, 5) && alone == on(40, 5) && alone != on(2, 6));
    }
}

#[test]
fn a_slow_generation_is_shared_among_threads_to_the_same_result() {
    let threads_used = Mutex::new(std::collections::HashSet::new());
    let problem = FnProblem::new(Bounds::cube(3, -1.0, 2.0).unwrap(), |x| {
        std::thread::sleep(Duration::from_micros(200));
        threads_used
            .lock()
            .unwrap()
            .insert(std::thread::current().id());
        sphere(x)
    });
    let on = |threads| {
        bits(
            &Runner::new(&problem)
                .threads(threads)
                .stop(Stop::evaluations(300))
                .run(De::default())
                .unwrap(),
        )
    };
    let shared = on(3);
    assert!(threads_used.lock().unwrap().len() > 1);
    assert_eq!(shared, on(1));
}

#[test]
fn default_populations_fill_the_lanes_of_a_batch_problem() {
    struct Lanes(Bounds);
    impl Problem for Lanes {
        fn bounds(&self) -> &Bounds {
            &self.0
        }
        fn evaluate(&self, _: &[f64], _: &mut [f64]) {
            panic!("the batch method was bypassed");
        }
        fn evaluate_batch(&self, xs: &[f64], outputs: &mut [f64]) {
            assert_eq!(outputs.len() % 16, 0);
            outputs
                .iter_mut()
                .zip(xs.chunks(3))
                .for_each(|(output, x)| *output = sphere(x));
        }
        fn batch_width(&self) -> usize {
            16
        }
    }
    for name in [
        "coordinated",
        "de",
        "cma-es",
        "ga",
        "pso",
        "graph-aco",
        "continuous-aco",
        "nsga2",
        "mopso",
    ] {
        let problem = Lanes(Bounds::cube(3, -1.0, 2.0).unwrap());
        let outcome = run(
            &problem,
            parse(&format!("name = '{name}'")),
            0,
            Stop::evaluations(8_000),
        );
        assert!(outcome.unwrap().best.objective() < 1e-3, "{name}");
    }
}

#[test]
fn the_result_is_never_worse_than_the_start() {
    let needle = |x: &[f64]| {
        if sphere(x) < 1e-20 {
            -1.0
        } else {
            1.0 / (1.0 + sphere(x))
        }
    };
    for optimizer in everyone() {
        let problem = boxed(needle, 3);
        let outcome = Runner::new(&problem)
            .threads(1)
            .start(&[0.0; 3])
            .stop(Stop::evaluations(500))
            .run(optimizer);
        assert_eq!(outcome.unwrap().best.objective(), -1.0);
    }
}
