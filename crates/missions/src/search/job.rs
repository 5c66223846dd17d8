//! One run: its searches, which share its limits, and what it finds.

use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Instant;

use periapse_optim::Error::{CheckpointIo, CheckpointRefused};
use periapse_optim::internal::envelope::OTHER_PROBLEM;
use periapse_optim::{Checkpoint, Outcome, Problem, Runner, Search, Solution, Stop, StopReason};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use super::multistart::{self, Multistart};
use crate::output::convergence::Recorder;
use crate::{Error, FrontPoint, Result, RunOptions, StopRules};

/// The vectors that a run reports: the best, and those of any Pareto front.
#[derive(Clone, Debug)]
pub struct Found {
    pub(crate) x: Vec<f64>,
    pub(crate) front: Vec<FrontPoint>,
}

impl Found {
    /// One vector, for [`Family::verify`](crate::Family::verify).
    pub fn at(x: Vec<f64>) -> Self {
        Self {
            x,
            front: Vec::new(),
        }
    }

    /// Cuts every vector to `length`, if none needs what follows.
    pub(crate) fn shorten(&mut self, length: usize, is_padded: impl Fn(&[f64]) -> bool) {
        if is_padded(&self.x) && self.front.iter().all(|point| is_padded(&point.x)) {
            self.x.truncate(length);
            self.front.iter_mut().for_each(|it| it.x.truncate(length));
        }
    }
}

/// What a run has done between two of its searches, for a checkpoint.
#[derive(Serialize, Deserialize)]
pub(crate) struct RunState {
    evaluations: u64,
    best: f64,
    reason: StopReason,
    recorder: Recorder,
}

/// One run, which may be made of several searches that share its limits.
///
/// It carries the seed, threads, stop rules, checkpoint and cluster of the [`RunOptions`], and the
/// scenario's `[search]`, so that a [`Family`](crate::Family) need know of none of them.
pub struct Job<'a> {
    options: RunOptions<'a>,
    search: Search,
    /// What a checkpoint must match.
    identity: String,
    /// Turns the mission's objective into what is minimised, and back.
    sign: f64,
    pub(crate) begun: Instant,
    pub(crate) evaluations: u64,
    /// The least of what is minimised, so far.
    best: f64,
    /// Whether the search in hand has another objective than the mission's.
    is_auxiliary: bool,
    /// Whether a search of few variables is a [`Multistart`], whatever the method.
    pub(crate) is_brief: bool,
    pub(crate) stages: usize,
    /// Why the last search ended.
    pub(crate) reason: StopReason,
    pub(crate) warnings: Vec<String>,
    pub(crate) recorder: Recorder,
}

impl<'a> Job<'a> {
    pub(crate) fn new(
        mut options: RunOptions<'a>,
        search: Search,
        identity: String,
        maximises: bool,
    ) -> Self {
        if options.cluster.is_some_and(|cluster| cluster.rank() > 0) {
            options.checkpoint = None;
        }
        Self {
            search: options.search.take().unwrap_or(search),
            options,
            identity,
            sign: if maximises { -1.0 } else { 1.0 },
            begun: Instant::now(),
            evaluations: 0,
            best: f64::INFINITY,
            is_auxiliary: false,
            is_brief: false,
            stages: 0,
            reason: StopReason::Evaluations,
            warnings: Vec::new(),
            recorder: Recorder::default(),
        }
    }

    pub(crate) fn stop_rules(&self) -> StopRules {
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
    pub(crate) fn require_budget(&self, searches: u64) -> Result<()> {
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
    pub(crate) fn is_cut_short(&self) -> bool {
        self.deadline()()
    }

    /// [`Self::is_cut_short`], for other threads.
    pub(crate) fn deadline(&self) -> impl Fn() -> bool + Sync + use<'a> {
        let (begun, seconds, interrupt) =
            (self.begun, self.options.seconds, self.options.interrupt);
        move || {
            seconds.is_some_and(|seconds| begun.elapsed().as_secs_f64() >= seconds)
                || interrupt.is_some_and(|flag| flag.load(Ordering::Relaxed))
        }
    }

    /// The user's own limit, for a search that otherwise ends by itself.
    pub(crate) fn evaluation_limit(&self) -> Option<u64> {
        self.options.evaluations
    }

    pub(crate) fn seed(&self) -> u64 {
        self.options.seed
    }

    /// The scenario's `[search]`.
    pub(crate) fn method(&self) -> &Search {
        &self.search
    }

    /// For a search that saves its own state: the file, whether to resume from it, and what it
    /// must match.
    pub(crate) fn own_checkpoint(&self) -> Option<(&std::path::Path, bool, &str)> {
        let path = self.options.checkpoint.as_ref()?;
        Some((path, self.options.resume, &self.identity))
    }

    /// On a cluster, rank 0's `value`: only it has a checkpoint to resume from.
    pub(crate) fn shared<T: Serialize + DeserializeOwned>(&self, value: T) -> Result<T> {
        match self.options.cluster {
            Some(cluster) => Ok(cluster.broadcast(value)?),
            None => Ok(value),
        }
    }

    pub(crate) fn state(&self) -> RunState {
        RunState {
            evaluations: self.evaluations,
            best: self.best,
            reason: self.reason,
            recorder: self.recorder.clone(),
        }
    }

    pub(crate) fn restore(&mut self, state: RunState) {
        (self.evaluations, self.best) = (state.evaluations, state.best);
        (self.reason, self.recorder) = (state.reason, state.recorder);
    }

    /// The wall-clock time that the user allows the whole run.
    pub(crate) fn seconds(&self) -> Option<f64> {
        self.options.seconds
    }

    /// The threads that the user asked for, for work outside a search.
    pub(crate) fn threads(&self) -> Option<usize> {
        self.options.threads
    }

    /// So many threads.
    pub(crate) fn pool(&self) -> Result<rayon::ThreadPool> {
        let builder =
            rayon::ThreadPoolBuilder::new().num_threads(self.options.threads.unwrap_or(0));
        (builder.build())
            .map_err(|cause| Error::Unavailable(format!("cannot start the threads: {cause}")))
    }

    /// Counts work done outside a search, shows progress, and says whether the run is now over.
    /// `best` is in the mission's own terms, and is given only if it can be flown.
    pub(crate) fn advance(&mut self, evaluations: u64, best: Option<f64>) -> bool {
        self.evaluations += evaluations;
        self.recorder.add_step(evaluations, best);
        self.best = best.map_or(self.best, |best| self.best.min(self.sign * best));
        let reached = |(best, target): (f64, f64)| self.sign * best <= self.sign * target;
        let interrupted = |flag: &AtomicBool| flag.load(Ordering::Relaxed);
        if best.zip(self.options.target).is_some_and(reached) {
            self.reason = StopReason::Target;
        } else if self.options.interrupt.is_some_and(interrupted) {
            self.reason = StopReason::Interrupted;
        } else if self.is_cut_short() {
            self.reason = StopReason::Time;
        }
        if let Some(tell) = &mut self.options.observer {
            tell(self.evaluations, self.sign * self.best);
        }
        self.is_over()
    }

    /// A search on the way, whose objective is not the mission's: it has its own method and
    /// budget, and `--target` does not apply to it.
    pub(crate) fn auxiliary(
        &mut self,
        problem: &dyn Problem,
        search: Search,
        evaluations: u64,
    ) -> Result<Outcome> {
        let own = std::mem::replace(&mut self.search, search);
        let outcome = self.as_auxiliary(|job| job.part(problem, evaluations));
        self.search = own;
        outcome
    }

    /// As [`Self::auxiliary`], but by the scenario's own search, and saved as by [`Self::stage`].
    pub(crate) fn auxiliary_stage(
        &mut self,
        problem: &dyn Problem,
        evaluations: u64,
    ) -> Result<Outcome> {
        self.as_auxiliary(|job| job.stage(problem, evaluations))
    }

    fn as_auxiliary(
        &mut self,
        search: impl FnOnce(&mut Self) -> Result<Outcome>,
    ) -> Result<Outcome> {
        let (target, spent) = (self.options.target.take(), self.evaluations);
        self.is_auxiliary = true;
        let outcome = search(self);
        (self.options.target, self.is_auxiliary) = (target, false);
        self.recorder.add_step(self.evaluations - spent, None);
        outcome
    }

    /// Calls `search` with `true`, for a problem with more variables than it was first released
    /// with. A checkpoint that knows nothing of those is carried on by a call with `false`.
    pub(crate) fn widened<T>(
        &mut self,
        mut search: impl FnMut(&mut Self, bool) -> Result<T>,
    ) -> Result<T> {
        let narrow = self.identity.len();
        self.identity += "\nwidened";
        let outcome = search(self, true);
        self.identity.truncate(narrow);
        match outcome {
            Err(Error::Optim(CheckpointRefused { reason, .. })) if reason == OTHER_PROBLEM => {
                search(self, false)
            }
            outcome => outcome,
        }
    }

    /// A run that is one search, with the whole budget.
    ///
    /// # Errors
    /// Those of [`Runner::search`].
    pub fn search(&mut self, problem: &dyn Problem) -> Result<Found> {
        let (options, checkpoint) = (&self.options, self.checkpoint(None));
        // To the runner, a time limit alone lifts the default budget. Here it only adds a stop.
        let budget = match options.target.and(options.seconds) {
            Some(_) => options.evaluations.unwrap_or(u64::MAX),
            None => self.budget(),
        };
        let Outcome { best, front, .. } = self.run_search(problem, Some(budget), checkpoint)?;
        let several = best.objectives.len() > 1;
        let point = |Solution { x, objectives, .. }| FrontPoint { objectives, x };
        Ok(Found {
            x: best.x,
            front: front.into_iter().filter(|_| several).map(point).collect(),
        })
    }

    /// One of several searches, with no checkpoint of its own.
    pub(crate) fn part(&mut self, problem: &dyn Problem, evaluations: u64) -> Result<Outcome> {
        self.run_search(problem, Some(evaluations), None)
    }

    /// One of a few searches, with so many of the run's evaluations. The first has the run's
    /// checkpoint, and each other a file beside it, so they must come in the same order on a resume.
    ///
    /// # Errors
    /// Those of [`Runner::search`].
    pub fn stage(&mut self, problem: &dyn Problem, evaluations: u64) -> Result<Outcome> {
        // Once a part is cut short, what follows it is not what a resumed run would do.
        let checkpoint = self
            .checkpoint(Some(evaluations))
            .filter(|_| !self.is_over());
        self.stages += 1;
        match self.run_search(problem, Some(evaluations), checkpoint) {
            // A disk that has filled since the run began must not cost the earlier parts.
            Err(Error::Optim(cause @ CheckpointIo { .. })) if self.evaluations > 0 => {
                self.warnings.push(cause.to_string());
                self.part(problem, evaluations)
            }
            outcome => outcome,
        }
    }

    fn checkpoint(&self, part_budget: Option<u64>) -> Option<Checkpoint> {
        let (path, resume) = (self.options.checkpoint.as_ref()?, self.options.resume);
        let numbered = |part: usize| {
            if part == 0 {
                path.clone()
            } else {
                path.with_added_extension(part.to_string())
            }
        };
        if !resume && self.stages == 0 {
            // An earlier run's later parts would otherwise be taken for this one's.
            (1..)
                .map(numbered)
                .take_while(|stale| std::fs::remove_file(stale).is_ok())
                .count();
        }
        let identity = format!("{}{part_budget:?}", self.identity);
        Some(Checkpoint::new(numbered(self.stages), identity).resume(resume))
    }

    /// Ranks can part between searches, as when only the first resumes a family's own checkpoint.
    /// The first then goes on alone, which changes nothing but the time.
    fn run_search(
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
            Err(crate::Error::Optim(cause @ periapse_optim::Error::Cluster { .. })) => {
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
        if let Some(tell) = &mut self.options.observer {
            let is_auxiliary = self.is_auxiliary;
            runner = runner.observer(move |now| {
                let best = if is_auxiliary {
                    best
                } else {
                    best.min(now.best.objective())
                };
                tell(spent + now.evaluations, sign * best)
            });
        }
        let is_small = problem.bounds().dimension() <= multistart::MAX_VARIABLES;
        let outcome = match evaluations.filter(|_| self.is_brief && is_small) {
            Some(budget) => runner.run(Multistart { budget }),
            None => runner.search(&self.search),
        };
        let outcome = outcome.inspect_err(|error| {
            if let periapse_optim::Error::NoFiniteValue { evaluations } = error {
                self.evaluations += evaluations;
            }
        })?;
        self.evaluations += outcome.evaluations;
        self.reason = outcome.stopped_by;
        if !self.is_auxiliary {
            self.best = best.min(outcome.best.objective());
            self.recorder.add_search(&outcome, sign);
        }
        self.warnings
            .extend(outcome.checkpoint_error.iter().map(ToString::to_string));
        Ok(outcome)
    }
}

impl std::fmt::Debug for Job<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        (f.debug_struct("Job")
            .field("evaluations", &self.evaluations))
        .finish_non_exhaustive()
    }
}
