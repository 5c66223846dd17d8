//! The runner owns the loop: evaluation, threads, stopping, observers and checkpoints.

mod archipelago;
mod checkpoint;
pub(crate) mod drive;
mod island;
mod outcome;
mod saver;

pub use checkpoint::Checkpoint;
pub use outcome::{Generation, Outcome, Progress};

use std::fmt;
use std::sync::atomic::AtomicBool;

use crate::cluster::Cluster;
use crate::islands::{Islands, Migration};
use crate::setters::setters;
use crate::{Error, Optimizer, Problem, Search, Stop};

type Observer<'a> = dyn FnMut(&Progress<'_>) + 'a;

/// Runs optimisers on a problem.
///
/// A seed fixes the result to the bit on one machine, whatever the thread count and across a
/// resume, unless the clock or an interrupt ends the search.
pub struct Runner<'a, P: ?Sized> {
    problem: &'a P,
    seed: u64,
    threads: Option<usize>,
    stop: Stop,
    start: Option<&'a [f64]>,
    interrupt: Option<&'a AtomicBool>,
    checkpoint: Option<Checkpoint>,
    cluster: Option<&'a Cluster>,
    observer: Option<Box<Observer<'a>>>,
}

impl<'a, P: Problem + ?Sized> Runner<'a, P> {
    /// A runner with seed 0, every core, and the default [`Stop`].
    pub fn new(problem: &'a P) -> Self {
        Self {
            problem,
            seed: 0,
            threads: None,
            stop: Stop::default(),
            start: None,
            interrupt: None,
            checkpoint: None,
            cluster: None,
            observer: None,
        }
    }

    setters! {
        /// The seed of all randomness.
        seed: u64,
        /// The number of threads. Islands run side by side; with fewer islands than threads, a
        /// generation that is slow enough is shared out too.
        threads: usize,
        /// When to end.
        stop: Stop,
        /// A first guess, in the box. It is evaluated first, and optimisers begin from it.
        start: &'a [f64],
        /// A flag that ends the search once it is raised, as by a Ctrl-C handler. The checkpoint is
        /// saved and the best so far returned.
        interrupt: &'a AtomicBool,
        /// Saves the search as it goes, or resumes it.
        checkpoint: Checkpoint,
        /// Deals the islands to the ranks of a cluster, each of which must run the same search.
        /// Only rank 0's checkpoint is used. An observer is shown the totals of the whole search,
        /// and the generations of its own rank's islands.
        cluster: &'a Cluster,
    }

    /// Calls `observer` on this thread, about ten times a second or more, with every generation.
    pub fn observer(mut self, observer: impl FnMut(&Progress<'_>) + 'a) -> Self {
        self.observer = Some(Box::new(observer));
        self
    }

    /// Runs one optimiser.
    ///
    /// # Errors
    /// Before the run, a bad setting or an unusable checkpoint; after it, no finite value found.
    pub fn run(self, optimizer: impl Optimizer) -> Result<Outcome, Error> {
        self.drive(&[&optimizer], &Migration::default())
    }

    /// Runs optimisers side by side, exchanging solutions.
    ///
    /// # Errors
    /// As [`Runner::run`].
    pub fn run_islands(self, islands: &Islands<'_>) -> Result<Outcome, Error> {
        self.drive(&islands.optimizers()?, &islands.migration)
    }

    /// Runs a described search; `Search::default()` is the strategy for an unknown problem.
    /// Stop rules set on the runner take the place of the same rules in `search`.
    ///
    /// # Errors
    /// As [`Runner::run`].
    pub fn search(mut self, search: &Search) -> Result<Outcome, Error> {
        self.stop = self.stop.or(search.stop);
        let islands = search.build(self.problem.outputs())?;
        self.run_islands(&islands)
    }
}

impl<P: ?Sized> fmt::Debug for Runner<'_, P> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        (f.debug_struct("Runner").field("seed", &self.seed))
            .field("stop", &self.stop)
            .finish_non_exhaustive()
    }
}
