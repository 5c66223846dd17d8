//! How a search is run.

use std::fmt;
use std::path::PathBuf;
use std::sync::atomic::AtomicBool;

use periapse_optim::Search;
use periapse_optim::cluster::Cluster;
use serde::{Deserialize, Serialize};

type Observer<'a> = dyn FnMut(u64, f64) + 'a;

/// How to run a search. By default: seed 0, every core, and the scenario's stop rules.
#[derive(Default)]
pub struct RunOptions<'a> {
    pub(crate) seed: u64,
    pub(crate) threads: Option<usize>,
    pub(crate) search: Option<Search>,
    pub(crate) evaluations: Option<u64>,
    pub(crate) seconds: Option<f64>,
    pub(crate) target: Option<f64>,
    pub(crate) interrupt: Option<&'a AtomicBool>,
    pub(crate) checkpoint: Option<PathBuf>,
    pub(crate) resume: bool,
    pub(crate) cluster: Option<&'a Cluster>,
    pub(crate) observer: Option<Box<Observer<'a>>>,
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

    /// The optimisers and their stop rules, in place of the scenario's `[search]`.
    #[must_use]
    pub fn search(self, search: Search) -> Self {
        Self {
            search: Some(search),
            ..self
        }
    }

    /// A family's own search, unless one was set.
    pub(crate) fn or_search(mut self, search: Search) -> Self {
        self.search.get_or_insert(search);
        self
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

    /// FamilyCheckpoint the search to `path` as it goes.
    #[must_use]
    pub fn checkpoint(self, path: impl Into<PathBuf>) -> Self {
        Self {
            checkpoint: Some(path.into()),
            ..self
        }
    }

    /// Whether to carry on from the [checkpoint](Self::checkpoint), if its file exists, instead of
    /// replacing it. Default: no.
    #[must_use]
    pub fn resume(self, resume: bool) -> Self {
        Self { resume, ..self }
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

    /// Is told the evaluations so far and the best objective, several times a second. That is
    /// infinite while there is none.
    #[must_use]
    pub fn observer(self, observer: impl FnMut(u64, f64) + 'a) -> Self {
        Self {
            observer: Some(Box::new(observer)),
            ..self
        }
    }
}

impl fmt::Debug for RunOptions<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        (f.debug_struct("RunOptions").field("seed", &self.seed)).finish_non_exhaustive()
    }
}

/// The limits that a run was given by [`RunOptions`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct StopRules {
    /// The budget.
    pub max_evaluations: Option<u64>,
    /// The wall-clock time.
    pub max_seconds: Option<f64>,
    /// The objective that is good enough.
    pub target: Option<f64>,
}
