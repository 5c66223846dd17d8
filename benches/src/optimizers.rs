//! Evaluations and fronts, beside PyPI's `cma` and `pymoo`. `python/optimizers.py` runs those.

#[allow(
    dead_code,
    reason = "the races use only some of the standard functions"
)]
#[path = "../../crates/optim/tests/optim/functions.rs"]
mod functions;

use anyhow::{Result, ensure};
use periapse_optim::pareto::hypervolume;
use periapse_optim::{Bounds, CmaEs, FnProblem, Nsga2, Problem, Rng, Runner, Stop};

use crate::measure::python;
use functions::{Function, dtlz2, rosenbrock, turned_ellipsoid, zdt};

const CMA_SEEDS: u64 = 21;
const CMA_TARGET: f64 = 1e-8;
const CMA_STEP: f64 = 2.0;
const NSGA2_SEEDS: u64 = 11;
const NSGA2_BUDGET: u64 = 25_000;

fn median(mut values: Vec<f64>) -> f64 {
    values.sort_by(f64::total_cmp);
    values[values.len() / 2]
}

fn numbers(line: &str) -> Result<Vec<f64>> {
    Ok(line
        .split_whitespace()
        .map(str::parse)
        .collect::<Result<_, _>>()?)
}

fn ellipsoid(x: &[f64]) -> f64 {
    x.iter()
        .zip(0..)
        .map(|(x, i)| 1e6_f64.powf(f64::from(i) / 9.0) * x * x)
        .sum()
}

/// From the same starts with the same first step. A run that misses the target counts as infinite.
pub fn cma() -> Result<()> {
    let mut rng = Rng::new(0);
    let starts: Vec<[f64; 10]> = (0..CMA_SEEDS)
        .map(|_| [(); 10].map(|()| rng.between(-4.0, 4.0)))
        .collect();
    let cases: [(&str, Function); 3] = [
        ("ellipsoid", ellipsoid),
        ("turned-ellipsoid", turned_ellipsoid),
        ("rosenbrock", rosenbrock),
    ];
    for (name, function) in cases {
        // We always have a box: a vast one stands for none.
        for (limit, peer_limit) in [(1000.0, f64::INFINITY), (5.0, 5.0)] {
            let problem = FnProblem::new(Bounds::cube(10, -limit, limit)?, function);
            let cost = |(start, seed): (&[f64; 10], u64)| {
                let runner = Runner::new(&problem)
                    .seed(seed)
                    .start(start)
                    .stop(Stop::target(CMA_TARGET));
                let outcome = runner.run(CmaEs::default().step(CMA_STEP / (2.0 * limit)))?;
                Ok(if outcome.best.objective() <= CMA_TARGET {
                    outcome.evaluations as f64
                } else {
                    f64::INFINITY
                })
            };
            let ours = median(starts.iter().zip(1..).map(cost).collect::<Result<_>>()?);
            let mut arguments = vec!["cma".to_owned(), name.to_owned()];
            let values = [peer_limit, CMA_STEP, CMA_TARGET]
                .into_iter()
                .chain(starts.concat());
            arguments.extend(values.map(|value| value.to_string()));
            let theirs = median(numbers(&python("optimizers.py", &arguments)?)?);
            println!(
                "{name:<17} |x| ≤ {peer_limit:<4} {ours:>6} evaluations   cma {theirs:>6}   {:.2}×",
                ours / theirs
            );
        }
    }
    Ok(())
}

/// Populations of 100, and the median hypervolume up to 1.1 in each objective.
pub fn nsga2() -> Result<()> {
    for (name, problem) in [
        ("zdt1", zdt(1)),
        ("zdt2", zdt(2)),
        ("zdt3", zdt(3)),
        ("zdt4", zdt(4)),
        ("dtlz2", dtlz2()),
    ] {
        let reference = vec![1.1; problem.outputs().width()];
        let volume = |seed| {
            let outcome = Runner::new(&problem)
                .seed(seed)
                .stop(Stop::evaluations(NSGA2_BUDGET))
                .run(Nsga2::default())?;
            let front: Vec<_> = outcome
                .front
                .into_iter()
                .map(|solution| solution.objectives)
                .collect();
            Ok(hypervolume(&front, &reference)?)
        };
        let ours = median((1..=NSGA2_SEEDS).map(volume).collect::<Result<_>>()?);
        let printed = python(
            "optimizers.py",
            &[
                "pymoo",
                name,
                &NSGA2_BUDGET.to_string(),
                &NSGA2_SEEDS.to_string(),
            ],
        )?;
        let remeasure = |line: &str| {
            let numbers = numbers(line)?;
            let front: Vec<&[f64]> = numbers[1..].chunks(reference.len()).collect();
            let volume = hypervolume(&front, &reference)?;
            ensure!(
                (volume - numbers[0]).abs() < 1e-12,
                "pymoo's indicator gives {}, ours {volume}",
                numbers[0]
            );
            Ok(volume)
        };
        let theirs = median(printed.lines().map(remeasure).collect::<Result<_>>()?);
        println!(
            "{name:<6} hypervolume {ours:.4}   pymoo {theirs:.4}   {:+.2}%",
            100.0 * (ours / theirs - 1.0)
        );
    }
    Ok(())
}
