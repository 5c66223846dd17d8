//! How a search is run, and what it finds.

use std::path::PathBuf;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Instant;

use periapse_optim::cluster::Cluster;
use periapse_optim::Error::CheckpointIo;
use periapse_optim::{Checkpoint, Outcome, Problem, Runner, Search, Solution, Stop, StopReason};

use crate::convergence::Recorder;
use crate::{Error, FrontPoint, Result, StopRules};

type Progress<'a> = dyn FnMut(u64, f64) + 'a;

/// How to run a search. By default: seed 0, every core, and the scenario's stop rules.
#[derive(Default)]
pub struct RunOptions<'a> {
    pub(crate) seed: u64,
    threads: Option<usize>,
    evaluations: Option<u64>,
    seconds: Option<f64>,
    target: Option<f64>,
    interrupt: Option<&'a AtomicBool>,
    checkpoint: Option<(PathBuf, bool)>,
    pub(crate) cluster: Option<&'a Cluster>,
    progress: Option<Box<Progress<'a>>>,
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

    /// The budget, in place of the scenario's.
    #[must_use]
    pub fn max_evaluations(self, count: u64) -> Self {
        Self {
            evaluations: Some(count),
            ..self
        }
    }

    /// Ends the search after this much wall-clock time.
    #[must_use]
    pub fn max_seconds(self, seconds: f64) -> Self {
        Self {
            seconds: Some(seconds),
            ..self
        }
    }

    /// Ends the search once the objective matches or betters this. Together with
    /// [`Self::max_seconds`], it lifts the scenario's budget from a single search.
    #[must_use]
    pub fn target(self, objective: f64) -> Self {
        Self {
            target: Some(objective),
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

    /// Deals the islands of each search to the ranks of a cluster, all of which must run the same
    /// mission. Rank 0's result is the one to keep, and only its checkpoint is used.
    #[must_use]
    pub fn cluster(self, cluster: &'a Cluster) -> Self {
        Self {
            cluster: Some(cluster),
            ..self
        }
    }

    /// Is told the evaluations so far and the best objective, several times a second.
    #[must_use]
    pub fn progress(self, progress: impl FnMut(u64, f64) + 'a) -> Self {
        Self {
            progress: Some(Box::new(progress)),
            ..self
        }
    }
}

/// The points that a run reports.
pub(crate) struct Found {
    pub x: Vec<f64>,
    pub front: Vec<FrontPoint>,
}

/// One run, which may be made of several searches that share its limits.
pub(crate) struct Job<'a> {
    options: RunOptions<'a>,
    search: Search,
    /// What a checkpoint must match.
    identity: String,
    /// Turns the mission's objective into what is minimised, and back.
    sign: f64,
    pub begun: Instant,
    pub evaluations: u64,
    best: f64,
    saved_parts: usize,
    /// Why the last search ended.
    pub reason: StopReason,
    pub warnings: Vec<String>,
    pub recorder: Recorder,
}

impl<'a> Job<'a> {
    pub fn new(
        mut options: RunOptions<'a>,
        search: Search,
        identity: String,
        maximises: bool,
    ) -> Self {
        if options.cluster.is_some_and(|cluster| cluster.rank() > 0) {
            options.checkpoint = None;
        }
        Self {
            options,
            search,
            identity,
            sign: if maximises { -1.0 } else { 1.0 },
            begun: Instant::now(),
            evaluations: 0,
            best: f64::INFINITY,
            saved_parts: 0,
            reason: StopReason::Evaluations,
            warnings: Vec::new(),
            recorder: Recorder::default(),
        }
    }

    pub fn stop_rules(&self) -> StopRules {
        StopRules {
            max_evaluations: self.options.evaluations,
            max_seconds: self.options.seconds,
            target: self.options.target,
        }
    }

    /// The evaluations that all its searches may spend.
    pub fn budget(&self) -> u64 {
        self.options.evaluations.unwrap_or(self.search.budget())
    }

    /// Refuses a budget that cannot give an evaluation to each of so many searches.
    pub fn require_budget(&self, searches: u64) -> Result<()> {
        if self.budget() >= searches {
            return Ok(());
        }
        let rule = format!("it must be at least {searches}");
        Err(periapse_optim::Error::setting("the evaluation limit", self.budget(), rule).into())
    }

    /// Whether the clock, the target or the user has ended the run.
    pub fn is_over(&self) -> bool {
        matches!(
            self.reason,
            StopReason::Time | StopReason::Target | StopReason::Interrupted
        )
    }

    /// Whether the clock or the user has ended the run, for work that follows a search.
    pub fn is_cut_short(&self) -> bool {
        let late = |seconds| self.begun.elapsed().as_secs_f64() >= seconds;
        self.options.seconds.is_some_and(late)
            || self
                .options
                .interrupt
                .is_some_and(|flag| flag.load(Ordering::Relaxed))
    }

    pub fn seed(&self) -> u64 {
        self.options.seed
    }

    /// The scenario's `[search]`.
    pub fn method(&self) -> &Search {
        &self.search
    }

    /// For a search that saves its own state: the file, whether to resume from it, and what it
    /// must match.
    pub fn own_checkpoint(&self) -> Option<(&std::path::Path, bool, &str)> {
        let (path, resume) = self.options.checkpoint.as_ref()?;
        Some((path, *resume, &self.identity))
    }

    /// The scenario's search, for work that makes its own runners.
    pub fn method(&self) -> &Search {
        &self.search
    }

    /// The wall-clock time that the user allows the whole run.
    pub fn seconds(&self) -> Option<f64> {
        self.options.seconds
    }

    /// The threads that the user asked for, for work outside a search.
    pub fn threads(&self) -> Option<usize> {
        self.options.threads
    }

    /// Counts work done outside a search, shows progress, and says whether the run is now over.
    /// `best` is in the mission's own terms, and is given only if it can be flown.
    pub fn advance(&mut self, evaluations: u64, best: Option<f64>) -> bool {
        self.evaluations += evaluations;
        self.recorder.add_step(evaluations, best);
        let reached = |(best, target): (f64, f64)| self.sign * best <= self.sign * target;
        let interrupted = |flag: &AtomicBool| flag.load(Ordering::Relaxed);
        if best.zip(self.options.target).is_some_and(reached) {
            self.reason = StopReason::Target;
        } else if self.options.interrupt.is_some_and(interrupted) {
            self.reason = StopReason::Interrupted;
        } else if self.is_cut_short() {
            self.reason = StopReason::Time;
        }
        if let Some(tell) = &mut self.options.progress {
            tell(self.evaluations, best.unwrap_or(f64::NAN));
        }
        self.is_over()
    }

    /// A search on the way, whose objective is not the mission's: it has its own method and
    /// budget, and `--target` does not apply to it.
    pub fn aside(
        &mut self,
        problem: &dyn Problem,
        search: Search,
        evaluations: u64,
    ) -> Result<Outcome> {
        let kept = (
            std::mem::replace(&mut self.search, search),
            self.options.target.take(),
            self.best,
            std::mem::take(&mut self.recorder),
        );
        let outcome = self.part(problem, evaluations);
        (self.search, self.options.target, self.best, self.recorder) = kept;
        outcome
    }

    /// A run that is one search.
    pub fn whole(&mut self, problem: &dyn Problem) -> Result<Found> {
        let (options, checkpoint) = (&self.options, self.checkpoint(None));
        let until_time_is_up = options.target.and(options.seconds).map(|_| u64::MAX);
        let Outcome { best, front, .. } = self.search(
            problem,
            options.evaluations.or(until_time_is_up),
            checkpoint,
        )?;
        let several = best.objectives.len() > 1;
        let point = |Solution { x, objectives, .. }| FrontPoint { objectives, x };
        Ok(Found {
            x: best.x,
            front: front.into_iter().filter(|_| several).map(point).collect(),
        })
    }

    /// One of several searches, which keeps no checkpoint.
    pub fn part(&mut self, problem: &dyn Problem, evaluations: u64) -> Result<Outcome> {
        self.search(problem, Some(evaluations), None)
    }

    /// One of a few searches. The first has the run's checkpoint, and each other one beside it.
    pub fn saved_part(&mut self, problem: &dyn Problem, evaluations: u64) -> Result<Outcome> {
        // Once a part is cut short, what follows it is not what a resumed run would do.
        let checkpoint = self
            .checkpoint(Some(evaluations))
            .filter(|_| !self.is_over());
        self.saved_parts += 1;
        match self.search(problem, Some(evaluations), checkpoint) {
            // A disk that has filled since the run began must not cost the earlier parts.
            Err(Error::Search(cause @ CheckpointIo { .. })) if self.evaluations > 0 => {
                self.warnings.push(cause.to_string());
                self.part(problem, evaluations)
            }
            outcome => outcome,
        }
    }

    fn checkpoint(&self, part_budget: Option<u64>) -> Option<Checkpoint> {
        let (path, resume) = self.options.checkpoint.as_ref()?;
        let numbered = |part: usize| {
            if part == 0 {
                path.clone()
            } else {
                path.with_added_extension(part.to_string())
            }
        };
        if !resume && self.saved_parts == 0 {
            // An earlier run's later parts would otherwise be taken for this one's.
            (1..)
                .map(numbered)
                .take_while(|stale| std::fs::remove_file(stale).is_ok())
                .count();
        }
        let identity = format!("{}{part_budget:?}", self.identity);
        Some(Checkpoint::new(numbered(self.saved_parts), identity).resume(*resume))
    }

    /// Ranks can part between searches, as when only the first resumes a family's own checkpoint.
    /// The first then goes on alone, which changes nothing but the time.
    fn search(
        &mut self,
        problem: &dyn Problem,
        evaluations: Option<u64>,
        checkpoint: Option<Checkpoint>,
    ) -> Result<Outcome> {
        let outcome = self.try_search(problem, evaluations, checkpoint.clone());
        let Some(cluster) = self.options.cluster.filter(|cluster| cluster.rank() == 0) else {
            return outcome;
        };
        match &outcome {
            Err(crate::Error::Search(cause @ periapse_optim::Error::Cluster { .. })) => {
                self.warnings.push(format!("{cause}; rank 0 went on alone"));
                self.options.cluster = None;
                return self.try_search(problem, evaluations, checkpoint);
            }
            Ok(Outcome { history, .. }) if history.len() < cluster.size() => {
                let warning = "some ranks had no island: raise `islands` under [search]".to_owned();
                if !self.warnings.contains(&warning) {
                    self.warnings.push(warning);
                }
            }
            _ => {}
        }
        outcome
    }

    fn try_search(
        &mut self,
        problem: &dyn Problem,
        evaluations: Option<u64>,
        checkpoint: Option<Checkpoint>,
    ) -> Result<Outcome> {
        let RunOptions {
            seed,
            threads,
            seconds,
            target,
            interrupt,
            ..
        } = self.options;
        let (spent, best, sign) = (self.evaluations, self.best, self.sign);
        // The first search gets the limit as given, so that a bad one is refused.
        let time_left = seconds.map(|all| match spent {
            0 => all,
            _ => (all - self.begun.elapsed().as_secs_f64()).max(1e-3),
        });
        let rules = [
            evaluations.map(Stop::evaluations),
            time_left.map(Stop::seconds),
            target.map(|target| Stop::target(sign * target)),
        ];
        let stop = rules.into_iter().flatten().fold(Stop::default(), Stop::or);
        // Each part has its own stream, so that a repeat of a search is a new attempt.
        let mut runner = Runner::new(problem)
            .seed(seed.wrapping_add(spent << 16))
            .stop(stop);
        if let Some(threads) = threads {
            runner = runner.threads(threads);
        }
        if let Some(flag) = interrupt {
            runner = runner.interrupt(flag);
        }
        if let Some(cluster) = self.options.cluster {
            runner = runner.cluster(cluster);
        }
        if let Some(checkpoint) = checkpoint {
            runner = runner.checkpoint(checkpoint);
        }
        if let Some(tell) = &mut self.options.progress {
            runner = runner.observer(move |now| {
                tell(
                    spent + now.evaluations,
                    sign * best.min(now.best.objective()),
                )
            });
        }
        let outcome = runner.search(&self.search).inspect_err(|error| {
            if let periapse_optim::Error::NoFiniteValue { evaluations } = error {
                self.evaluations += evaluations;
            }
        })?;
        self.evaluations += outcome.evaluations;
        self.best = best.min(outcome.best.objective());
        self.reason = outcome.reason;
        self.recorder.add_search(&outcome, sign);
        self.warnings
            .extend(outcome.checkpoint_error.iter().map(ToString::to_string));
        Ok(outcome)
    }
}
