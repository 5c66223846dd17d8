//! What the searches that are made of many small runs share.

use std::sync::atomic::{AtomicU64, Ordering};

use periapse_astro_core::check;
use periapse_optim::beam::{Beam, BeamSearch, Tree};
use periapse_optim::{Problem, StopReason};

use crate::gtoc8::Catalogue;
use crate::search::checkpoint::{FamilyCheckpoint, Format};
use crate::search::job::Job;
use crate::search::point::outputs_at;
use crate::{Error, Result};

/// One of the three searches.
pub(super) trait Stages: Send + Sync {
    /// Its first stage.
    fn problem(&self) -> &dyn Problem;

    /// The estimate of J at a point of that, km.
    fn objective(&self, x: &[f64]) -> Result<f64>;

    /// The best design, as a result stores it.
    fn search(&self, job: &mut Job<'_>) -> Result<Vec<f64>>;
}

/// Evaluations made on any thread, and not yet told to the job.
#[derive(Default)]
pub(super) struct Counter(AtomicU64);

impl Counter {
    pub fn add(&self, evaluations: u64) {
        self.0.fetch_add(evaluations, Ordering::Relaxed);
    }

    pub fn take(&self) -> u64 {
        self.0.swap(0, Ordering::Relaxed)
    }
}

pub(super) fn checkpoint(job: &Job<'_>, catalogue: &Catalogue) -> FamilyCheckpoint {
    let format = Format {
        magic: "PERIAPSE-GTOC8-1",
        name: "a GTOC8 search",
        setting: ("catalogue of sources", catalogue.fingerprint().into()),
    };
    FamilyCheckpoint::of(job, format)
}

/// Refuses limits that no search can keep.
pub(super) fn check_limits(job: &Job<'_>) -> Result<()> {
    if let Some(seconds) = job.seconds() {
        check::positive("the time limit", seconds)?;
    }
    job.require_budget(1)
}

/// Counts `evaluations` and shows progress. A run is not over until it has a `score` to report.
pub(super) fn is_over(job: &mut Job<'_>, evaluations: u64, score: Option<f64>) -> bool {
    job.reason = StopReason::Converged;
    if !job.advance(evaluations, score) && job.evaluations >= job.budget() {
        job.reason = StopReason::Evaluations;
    }
    job.reason != StopReason::Converged && score.is_some()
}

/// Expands one more level of `beam`.
pub(super) fn deepen<T: Tree>(
    tree: &T,
    beam: &mut Beam<T::Node>,
    search: BeamSearch<'_>,
    job: &Job<'_>,
) -> Result<()> {
    let search = search.solutions(1).depth(beam.depth() + 1).seed(job.seed());
    let search = job.threads().into_iter().fold(search, BeamSearch::threads);
    Ok(search.run(tree, beam)?)
}

/// The score that `problem` minimises the negative of, at a point that keeps its last `limits`.
pub(super) fn score_at(problem: &dyn Problem, x: &[f64], limits: usize) -> Result<f64> {
    problem.bounds().check(x)?;
    let outputs = outputs_at(problem, x);
    if outputs.iter().rev().take(limits).all(|&it| it <= 0.0) {
        Ok(0.0 - outputs[0])
    } else {
        Err(Error::Point(
            "no flyby gives this orbit, or its perigee is too low or its apogee too high"
                .to_owned(),
        ))
    }
}
