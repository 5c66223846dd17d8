//! A scenario made ready to evaluate, search and verify.

use std::fmt::Write;
use std::path::PathBuf;
use std::sync::atomic::AtomicBool;

use periapse_optim::{Checkpoint, Outcome, Problem, Progress, Runner, Search, Stop};

use crate::report::FORMAT_VERSION;
use crate::{FrontPoint, Inputs, Report, Result, RunResult, Scenario};

/// What each kind of mission provides.
pub(crate) trait Family: Send + Sync {
    fn problem(&self) -> &dyn Problem;

    /// The objective at a point of [`Self::problem`], or why it has none.
    fn objective(&self, x: &[f64]) -> Result<f64>;

    /// Turns the search's best point into the `x` that is reported.
    fn refine(&self, outcome: &Outcome) -> Result<Vec<f64>> {
        Ok(outcome.best.x.clone())
    }

    /// Flies a reported `x` again.
    fn report(&self, x: &[f64]) -> Result<Report>;

    /// Whether a point of [`Self::problem`] can be flown.
    fn can_fly(&self, x: &[f64]) -> bool {
        self.report(x)
            .is_ok_and(|report| report.failures.is_empty())
    }
}

type Observer<'a> = dyn FnMut(&Progress<'_>) + 'a;

/// How to run a search. By default: seed 0, every core, and the scenario's stop rules.
#[derive(Default)]
pub struct RunOptions<'a> {
    seed: u64,
    threads: Option<usize>,
    stop: Stop,
    interrupt: Option<&'a AtomicBool>,
    checkpoint: Option<(PathBuf, bool)>,
    observer: Option<Box<Observer<'a>>>,
}

impl<'a> RunOptions<'a> {
    /// The seed of all randomness.
    #[must_use]
    pub fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// The number of threads, which does not change the result.
    #[must_use]
    pub fn threads(self, threads: usize) -> Self {
        Self {
            threads: Some(threads),
            ..self
        }
    }

    /// Adds stop rules, which take the place of the same rules in the scenario.
    #[must_use]
    pub fn stop(self, stop: Stop) -> Self {
        Self {
            stop: stop.or(self.stop),
            ..self
        }
    }

    /// A flag that ends the search, with the best so far, once it is raised.
    #[must_use]
    pub fn interrupt(self, flag: &'a AtomicBool) -> Self {
        Self {
            interrupt: Some(flag),
            ..self
        }
    }

    /// Saves the search to `path` as it goes and, with `resume`, carries on from what is there.
    #[must_use]
    pub fn checkpoint(self, path: impl Into<PathBuf>, resume: bool) -> Self {
        Self {
            checkpoint: Some((path.into(), resume)),
            ..self
        }
    }

    /// Is shown the progress of the search.
    #[must_use]
    pub fn observer(self, observer: impl FnMut(&Progress<'_>) + 'a) -> Self {
        Self {
            observer: Some(Box::new(observer)),
            ..self
        }
    }
}

/// A [`Scenario`], checked and with its ephemerides loaded.
pub struct Mission {
    pub(crate) scenario: Scenario,
    pub(crate) inputs: Inputs,
    pub(crate) search: Search,
    pub(crate) family: Box<dyn Family>,
}

impl Mission {
    /// What the search minimises.
    pub fn problem(&self) -> &dyn Problem {
        self.family.problem()
    }

    /// The objective at a point of [`Self::problem`], or why it has none. The point may lie
    /// outside the bounds.
    pub fn objective(&self, x: &[f64]) -> Result<f64> {
        self.family.objective(x)
    }

    /// Searches as the scenario says, and verifies the best solution.
    pub fn run(&self, options: RunOptions<'_>) -> Result<RunResult> {
        let mut runner = Runner::new(self.problem())
            .seed(options.seed)
            .stop(options.stop);
        if let Some(threads) = options.threads {
            runner = runner.threads(threads);
        }
        if let Some(flag) = options.interrupt {
            runner = runner.interrupt(flag);
        }
        if let Some((path, resume)) = options.checkpoint {
            runner = runner.checkpoint(Checkpoint::new(path, self.identity()).resume(resume));
        }
        if let Some(observer) = options.observer {
            runner = runner.observer(observer);
        }
        let outcome = runner.search(&self.search)?;
        let several = outcome.best.objectives.len() > 1;
        let front = outcome
            .front
            .iter()
            .filter(|_| several)
            .map(|point| FrontPoint {
                objectives: point.objectives.clone(),
                x: point.x.clone(),
            });
        self.replay(RunResult {
            format_version: FORMAT_VERSION,
            objective: outcome.best.objective(),
            x: self.family.refine(&outcome)?,
            evaluations: outcome.evaluations,
            seconds: outcome.seconds,
            verified: false,
            seed: options.seed,
            stopped_by: outcome.reason.to_string(),
            scenario: self.scenario.clone(),
            kernel: None,
            front: front.collect(),
            warnings: outcome
                .checkpoint_error
                .iter()
                .map(ToString::to_string)
                .collect(),
            report: Report::default(),
        })
    }

    /// Flies and verifies a stored result again, trusting only its decision vectors.
    pub fn replay(&self, mut result: RunResult) -> Result<RunResult> {
        let mut report = self.family.report(&result.x)?;
        result.front.retain(|point| self.family.can_fly(&point.x));
        for point in &mut result.front {
            let mut outputs = vec![0.0; self.problem().outputs().width()];
            self.problem().evaluate(&point.x, &mut outputs);
            outputs.truncate(point.objectives.len());
            point.objectives = outputs;
        }
        if !result.front.is_empty() {
            let _ = writeln!(
                report.summary,
                "front      {} verified points",
                result.front.len()
            );
            report.add_file("front.csv", front_csv(&result.front));
        }
        Ok(RunResult {
            format_version: FORMAT_VERSION,
            objective: report.objective,
            verified: report.failures.is_empty(),
            kernel: self.inputs.kernel.clone(),
            report,
            ..result
        })
    }

    /// Differs between any two objectives that a checkpoint must not pass between. The value at
    /// one point tells ephemerides apart, wherever their files lie.
    fn identity(&self) -> String {
        let bounds = self.problem().bounds();
        let between = |(lower, upper): (&f64, &f64)| lower + 0.618 * (upper - lower);
        let mut probe: Vec<f64> = bounds
            .lower()
            .iter()
            .zip(bounds.upper())
            .map(between)
            .collect();
        for (index, value) in probe.iter_mut().enumerate() {
            if bounds.is_integer(index) {
                *value = bounds.lower()[index];
            }
        }
        let value = self.objective(&probe).unwrap_or(f64::NAN);
        format!(
            "{}\n{} {value:.9e}",
            self.scenario.source(),
            self.inputs.kernel.is_some()
        )
    }
}

/// Any row can go back to `periapse eval`.
fn front_csv(front: &[FrontPoint]) -> String {
    let names = |prefix, count| (0..count).map(move |index| format!("{prefix}{index}"));
    let header: Vec<_> = names("f", front[0].objectives.len())
        .chain(names("x", front[0].x.len()))
        .collect();
    let mut text = header.join(",") + "\n";
    for point in front {
        let values: Vec<_> = point
            .objectives
            .iter()
            .chain(&point.x)
            .map(f64::to_string)
            .collect();
        text += &(values.join(",") + "\n");
    }
    text
}
