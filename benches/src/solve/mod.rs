//! Time to solution on GTOP: the default search beside the crate `fcmaes-core`, on one thread.
//!
//! `cargo xtask race solve [PROBLEM...] [--seeds N] [--peer-seeds N] [--first-seed N] [--cap S]`
//!
//! With `--no-target` each search runs for the whole cap, and its best point is printed.

mod peer;

use std::sync::atomic::{AtomicBool, Ordering};

use anyhow::{Context, Result, bail};
use cpu_time::ProcessTime;
use periapse_missions::{Inputs, Scenario};
use periapse_optim::{Problem, Runner, Search, Stop};

/// The best known values. They serve only to stop the clock.
const BEST_KNOWN: [(&str, f64); 6] = [
    ("cassini1", 4.9307),
    ("cassini2", 8.383),
    ("gtoc1", -1_581_950.0),
    ("rosetta", 1.3433),
    ("messenger-reduced", 8.6299),
    ("messenger-full", 1.9579),
];

/// One search, which ends at `target` or after `cap` seconds of CPU.
struct Task<'a> {
    problem: &'a dyn Problem,
    target: f64,
    cap: f64,
    seed: u64,
}

struct Trial {
    x: Vec<f64>,
    best: f64,
    evaluations: u64,
    cpu_seconds: f64,
}

struct Options {
    problems: Vec<(&'static str, f64)>,
    seeds: u64,
    peer_seeds: u64,
    first_seed: u64,
    has_target: bool,
    cap: f64,
}

impl Options {
    fn parse(arguments: &[String]) -> Result<Self> {
        let mut options = Self {
            problems: Vec::new(),
            seeds: 10,
            peer_seeds: 2,
            first_seed: 1,
            has_target: true,
            cap: 300.0,
        };
        let mut arguments = arguments.iter();
        while let Some(argument) = arguments.next() {
            let mut value = || {
                arguments
                    .next()
                    .with_context(|| format!("{argument} needs a value"))
            };
            match argument.as_str() {
                "--seeds" => options.seeds = value()?.parse()?,
                "--peer-seeds" => options.peer_seeds = value()?.parse()?,
                "--first-seed" => options.first_seed = value()?.parse()?,
                "--no-target" => options.has_target = false,
                "--cap" => options.cap = value()?.parse()?,
                name => match BEST_KNOWN.iter().find(|problem| problem.0 == name) {
                    Some(&problem) => options.problems.push(problem),
                    None => bail!(
                        "`{name}` is no option, nor one of {:?}",
                        BEST_KNOWN.map(|p| p.0)
                    ),
                },
            }
        }
        if options.problems.is_empty() {
            // Messenger full takes hours.
            options.problems.extend(&BEST_KNOWN[..5]);
        }
        Ok(options)
    }
}

pub fn gtop(arguments: &[String]) -> Result<()> {
    let options = Options::parse(arguments)?;
    for &(name, best_known) in &options.problems {
        let mission = Scenario::preset(&format!("gtop-{name}"))?.mission(&Inputs::default())?;
        let target = best_known + 0.005 * best_known.abs();
        let race = |side: &str, seeds: u64, solve: fn(&Task<'_>) -> Result<Trial>| {
            let trial = |seed| {
                let trial = solve(&Task {
                    problem: mission.problem(),
                    target: if options.has_target { target } else { -1e99 },
                    cap: options.cap,
                    seed,
                })?;
                let Trial {
                    best,
                    evaluations,
                    cpu_seconds,
                    ..
                } = trial;
                println!(
                    "  {name} {side} seed {seed}: {best:.5} after {evaluations} evaluations, {cpu_seconds:.2} s"
                );
                if !options.has_target {
                    println!("  at {:?}", trial.x);
                }
                Ok(trial)
            };
            let trials: Vec<Trial> = (options.first_seed..)
                .take(seeds as usize)
                .map(trial)
                .collect::<Result<_>>()?;
            anyhow::Ok(summarise(name, side, &trials, target))
        };
        let ours = race("periapse", options.seeds, default_search)?;
        if let (Some(ours), Some(theirs)) =
            (ours, race("fcmaes-core", options.peer_seeds, peer::solve)?)
        {
            println!("{name:<18} {:.1}× less CPU", theirs / ours);
        }
    }
    Ok(())
}

fn default_search(task: &Task<'_>) -> Result<Trial> {
    let (clock, is_late) = (ProcessTime::now(), AtomicBool::new(false));
    let outcome = Runner::new(task.problem)
        .seed(task.seed)
        .threads(1)
        .stop(Stop::target(task.target).or(Stop::evaluations(u64::MAX)))
        .interrupt(&is_late)
        .observer(|_| is_late.store(clock.elapsed().as_secs_f64() > task.cap, Ordering::Relaxed))
        .search(&Search::default())?;
    Ok(Trial {
        best: outcome.best.objective(),
        evaluations: outcome.evaluations,
        cpu_seconds: clock.elapsed().as_secs_f64(),
        x: outcome.best.x,
    })
}

/// Prints the means, with failures counted at what they spent, and returns the mean CPU time.
fn summarise(name: &str, side: &str, trials: &[Trial], target: f64) -> Option<f64> {
    if trials.is_empty() {
        return None;
    }
    let mean = |of: fn(&Trial) -> f64| trials.iter().map(of).sum::<f64>() / trials.len() as f64;
    let successes = trials.iter().filter(|trial| trial.best <= target).count();
    let (millions, cpu) = (
        mean(|t| t.evaluations as f64 / 1e6),
        mean(|t| t.cpu_seconds),
    );
    println!(
        "{name:<18} {side:<12} {successes} of {}  {millions:>8.2}M evaluations {cpu:>8.2} CPU-s",
        trials.len()
    );
    Some(cpu)
}
