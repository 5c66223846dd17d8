//! Each optimiser converges on the kind of function that its literature gives it.

use periapse_optim::{Runner, Search, Stop};

use crate::functions::{Function, ackley, boxed, rastrigin, rosenbrock, sphere, turned_ellipsoid};
use crate::roster::{assert_none, parse, run};

/// The median of nine seeds' evaluations to reach `target`; the budget for a seed that fails.
fn median_cost(
    settings: &str,
    function: Function,
    dimension: usize,
    target: f64,
    budget: u64,
) -> u64 {
    let stop = Stop::evaluations(budget).or(Stop::target(target));
    let mut costs = [1, 2, 3, 4, 5, 6, 7, 8, 9].map(|seed| {
        let outcome = run(&boxed(function, dimension), parse(settings), seed, stop).unwrap();
        if outcome.best.objective() <= target {
            outcome.evaluations
        } else {
            budget
        }
    });
    costs.sort_unstable();
    costs[4]
}

/// Settings, function, dimension, target, budget.
type Case = (&'static str, Function, usize, f64, u64);

fn assert_converge(cases: &[Case]) {
    assert_none(
        cases
            .iter()
            .filter_map(|&(settings, function, dimension, target, budget)| {
                let cost = median_cost(settings, function, dimension, target, budget);
                println!("{settings}: {cost} of {budget}");
                (cost >= budget)
                    .then(|| format!("{settings} missed {target} in {budget} evaluations"))
            }),
    );
}

#[test]
fn differential_evolution() {
    assert_converge(&[
        (r#"name = "de""#, rosenbrock, 10, 1e-8, 60_000),
        (
            r#"name = "de", shrink_over = 100_000"#,
            rastrigin,
            10,
            1e-8,
            100_000,
        ),
        (
            r#"name = "de", strategy = "rand", control = "jde", population = 100"#,
            rastrigin,
            30,
            1e-8,
            150_000,
        ),
        (
            r#"name = "de", strategy = "rand", control.constant = { weight = 0.5, crossover = 0.1 }"#,
            rastrigin,
            10,
            1e-8,
            30_000,
        ),
        (
            r#"name = "de", strategy = "best", control.dithered = { min_weight = 0.5, max_weight = 1, crossover = 0.9 }"#,
            rosenbrock,
            10,
            1e-8,
            60_000,
        ),
    ]);
}

#[test]
fn cma_es() {
    assert_converge(&[
        // A short first step keeps clear of the bounds, which published figures do not have.
        (
            r#"name = "cma-es", step = 0.02"#,
            turned_ellipsoid,
            10,
            1e-8,
            5_000,
        ),
        (r#"name = "cma-es""#, rosenbrock, 10, 1e-8, 6_500),
        (
            r#"name = "cma-es", restarts = "ipop""#,
            rastrigin,
            10,
            1e-8,
            200_000,
        ),
        (
            r#"name = "cma-es", restarts = "bipop""#,
            rastrigin,
            10,
            1e-8,
            400_000,
        ),
    ]);
}

#[test]
fn the_active_update_and_mirroring_each_save_evaluations() {
    let cost = |settings, function| median_cost(settings, function, 10, 1e-8, 20_000) as f64;
    let plain = r#"name = "cma-es", step = 0.02, active = false"#;
    let active = r#"name = "cma-es", step = 0.02"#;
    let mirrored = r#"name = "cma-es", step = 0.02, active = false, mirrored = true"#;
    assert!(cost(active, turned_ellipsoid) < 0.85 * cost(plain, turned_ellipsoid));
    assert!(cost(mirrored, sphere) < cost(plain, sphere));
}

#[test]
fn genetic_algorithms() {
    assert_converge(&[
        (r#"name = "ga""#, rastrigin, 10, 1e-2, 60_000),
        (
            r#"name = "ga", crossover.blend.alpha = 0.5, adaptive_mutation = true"#,
            ackley,
            10,
            1e-3,
            30_000,
        ),
        (
            r#"name = "ga", selection.truncation.fraction = 0.3, crossover.n-point.points = 3, mutation.gaussian.deviation = 0.02"#,
            sphere,
            10,
            1e-3,
            30_000,
        ),
        (
            r#"name = "ga", coding.gray.bits = 16"#,
            sphere,
            10,
            1e-5,
            40_000,
        ),
        // The set-up of Alonso Zotes, on three variables as there.
        (
            r#"name = "ga", population = 100, coding.binary.bits = 10, selection = "roulette", crossover.n-point.points = 1, elite = 1, mutation_rate = 0.01, adaptive_mutation = true"#,
            |x| 1.0 + sphere(x),
            3,
            1.01,
            20_000,
        ),
    ]);
}

#[test]
fn swarms_and_colonies() {
    assert_converge(&[
        (
            r#"name = "pso", neighbourhood = "global""#,
            sphere,
            30,
            1e-8,
            40_000,
        ),
        (r#"name = "pso""#, ackley, 10, 1e-6, 30_000),
        (
            r#"name = "pso", neighbourhood = "global", turbulence = 0.05"#,
            rastrigin,
            5,
            1e-6,
            40_000,
        ),
        (r#"name = "continuous-aco""#, sphere, 10, 1e-10, 8_000),
        (r#"name = "continuous-aco""#, ackley, 10, 1e-6, 15_000),
        (
            r#"name = "graph-aco", nodes = 101"#,
            rastrigin,
            5,
            1e-6,
            40_000,
        ),
        // This grid holds the optimum, one of its 10¹⁰ paths.
        (
            r#"name = "graph-aco", nodes = 101, zoom = 1"#,
            sphere,
            5,
            1e-20,
            40_000,
        ),
    ]);
}

#[test]
fn local_methods_and_basin_hopping() {
    assert_converge(&[
        (
            r#"name = "local", method = "bobyqa""#,
            rosenbrock,
            2,
            1e-10,
            1_000,
        ),
        (
            r#"name = "local", method = "nelder-mead""#,
            rosenbrock,
            2,
            1e-10,
            500,
        ),
        (
            r#"name = "local", method = "lbfgs""#,
            rosenbrock,
            10,
            1e-8,
            6_000,
        ),
        (
            r#"name = "local", method = "brent", radius = 0.5"#,
            sphere,
            1,
            1e-14,
            20,
        ),
        (
            r#"name = "basin-hopping", optimizer = { name = "local", tolerance = 1e-6 }"#,
            rastrigin,
            4,
            1e-4,
            20_000,
        ),
    ]);
}

#[test]
fn the_default_search_solves_rugged_and_ill_conditioned_problems() {
    for function in [rastrigin, rosenbrock, turned_ellipsoid] {
        let stop = Stop::target(1e-8).or(Stop::evaluations(2_000_000));
        let outcome = Runner::new(&boxed(function, 10))
            .stop(stop)
            .search(&Search::default())
            .unwrap();
        assert!(outcome.best.objective() <= 1e-8, "{:?}", outcome.best);
    }
}
