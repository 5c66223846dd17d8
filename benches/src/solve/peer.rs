//! `fcmaes-core`: its coordinated retry, with its default settings, over DE then CMA-ES.
//!
//! The crate has no GTOP models, so it gets ours, one candidate a call as its interface asks.

use std::sync::Mutex;

use anyhow::{Result, anyhow};
use cpu_time::ProcessTime;
use fcmaes_core::{AdvancedRetryConfig, Cmaes, CmaesParams, De, DeParams, Fitness, RetryBounds};
use fcmaes_core::{RetryContext, RetryRunResult, advanced_retry};

use super::{Task, Trial};

/// The population that fcmaes gives both optimisers.
const POPULATION: i32 = 31;

pub(super) fn solve(task: &Task<'_>) -> Result<Trial> {
    let clock = ProcessTime::now();
    let bounds = task.problem.bounds();
    let bounds = RetryBounds::new(bounds.lower().to_vec(), bounds.upper().to_vec())
        .map_err(|e| anyhow!(e))?;
    let objective = |x: &[f64]| {
        let mut value = [0.0];
        task.problem.evaluate(x, &mut value);
        value[0]
    };
    let mut config = AdvancedRetryConfig::default();
    (
        config.retry.workers,
        config.retry.seed,
        config.retry.stop_fitness,
    ) = (1, task.seed, task.target);

    let best = Mutex::new((f64::INFINITY, Vec::new()));
    let result = advanced_retry(&objective, &bounds, &config, |objective, context| {
        let mut run = de_then_cma(objective, context, task.target);
        if let Ok(mut best) = best.lock()
            && run.y < best.0
        {
            *best = (run.y, run.x.clone());
        }
        if clock.elapsed().as_secs_f64() > task.cap {
            // It has no time limit; only a value below its target makes it stop.
            run.y = -1e100;
        }
        run
    });
    let (best, x) = best.into_inner()?;
    Ok(Trial {
        x,
        best,
        evaluations: result.evaluations,
        cpu_seconds: clock.elapsed().as_secs_f64(),
    })
}

/// The sequence of its published GTOP benchmark: 40% of the budget to DE, the rest to CMA-ES.
fn de_then_cma(
    objective: &(impl Fn(&[f64]) -> f64 + Sync),
    context: &RetryContext,
    stop_fitness: f64,
) -> RetryRunResult {
    let (bounds, seed) = (&context.bounds, context.run_seed);
    let space = || Fitness::bounded(bounds.dim(), 1, bounds.lower(), bounds.upper());
    let de_budget = context.max_evaluations * 2 / 5;
    let settings = DeParams {
        popsize: POPULATION,
        max_evaluations: de_budget,
        stop_fitness,
        seed,
        ..Default::default()
    };
    let (guess, deviations): (&[f64], &[f64]) = match &context.guess {
        Some(guess) => (guess, &context.sdev),
        None => (&[], &[]),
    };
    let de = De::new(space(), guess, deviations, None, &settings).optimize(objective);

    let mut normalised = space();
    normalised.set_normalize(true);
    let settings = CmaesParams {
        popsize: POPULATION,
        max_evaluations: context.max_evaluations - de_budget,
        stop_fitness,
        seed,
        runid: 1,
        ..Default::default()
    };
    let cma = Cmaes::new(normalised, &de.x, &context.sdev, &settings).optimize(objective, 1);
    let evaluations = de.evaluations + cma.evaluations;
    let (x, y) = if cma.y < de.y {
        (cma.x, cma.y)
    } else {
        (de.x, de.y)
    };
    RetryRunResult { x, y, evaluations }
}
