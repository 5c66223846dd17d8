//! Evaluation of candidates, shared among threads when that pays.

use std::ops::Range;
use std::time::{Duration, Instant};

use rayon::ThreadPool;
use rayon::prelude::*;

use super::mapping::{Mapping, confine};
use crate::{Population, Problem};

/// The longest that islands work before the observer and the checkpoint get their turn.
pub(crate) const PAUSE_INTERVAL: Duration = Duration::from_millis(100);
/// A batch shorter than this costs less than waking another thread for it.
const WORTH_SHARING_SECONDS: f64 = 100e-6;

/// Evaluates runs of candidates. Timing decides how a run is cut up, never what comes of it.
pub(crate) struct Evaluator<'a, P: ?Sized> {
    problem: &'a P,
    mapping: &'a Mapping<'a>,
    /// Threads that would otherwise be idle.
    spare_threads: Option<&'a ThreadPool>,
    xs: Vec<f64>,
    seconds_each: Option<f64>,
}

impl<'a, P: Problem + ?Sized> Evaluator<'a, P> {
    pub(crate) fn new(
        problem: &'a P,
        mapping: &'a Mapping<'a>,
        spare_threads: Option<&'a ThreadPool>,
    ) -> Self {
        Self {
            problem,
            mapping,
            spare_threads,
            xs: Vec::new(),
            seconds_each: None,
        }
    }

    /// How many candidates to take on at once, so that a slow objective still heeds an interrupt.
    pub(crate) fn stride(&self) -> usize {
        let threads = self
            .spare_threads
            .map_or(1, ThreadPool::current_num_threads);
        let unit = threads * self.mapping.space.batch_width;
        let affordable = self
            .seconds_each
            .map_or(0.0, |each| PAUSE_INTERVAL.as_secs_f64() / each);
        (affordable.min(1e6) as usize / unit).max(1) * unit
    }

    pub(crate) fn evaluate(&mut self, candidates: &mut Population, members: Range<usize>) {
        let (count, dimension) = (members.len(), candidates.dimension());
        let (variables, width) = (self.mapping.variables(), candidates.layout().width());
        let (points, outputs) = candidates.rows_mut(members.clone());
        let has_nan = |units: &[f64]| units.iter().fold(false, |any, unit| any | unit.is_nan());
        let mut spoilt = Vec::new();
        if has_nan(points) {
            spoilt
                .extend((0..count).filter(|row| has_nan(&points[row * dimension..][..dimension])));
        }
        points
            .iter_mut()
            .for_each(|unit| *unit = confine(*unit, 0.0, 1.0));
        // An output that the problem forgets to write must not pass for a value.
        outputs.fill(f64::NAN);
        self.xs.resize(count * variables, 0.0);
        for (row, x) in self.xs.chunks_exact_mut(variables).enumerate() {
            self.mapping
                .decode(&points[row * dimension..][..dimension], x);
        }

        let expected = self
            .seconds_each
            .map_or(f64::INFINITY, |each| each * count as f64);
        let began = Instant::now();
        let threads = match self.spare_threads {
            Some(pool) if count > 1 && expected > WORTH_SHARING_SECONDS => {
                let threads = pool.current_num_threads();
                let rows = self.mapping.space.fill_batches(count.div_ceil(4 * threads));
                let pieces = self
                    .xs
                    .par_chunks(rows * variables)
                    .zip(outputs.par_chunks_mut(rows * width));
                pool.install(|| pieces.for_each(|(xs, out)| self.problem.evaluate_batch(xs, out)));
                threads.min(count)
            }
            _ => {
                self.problem.evaluate_batch(&self.xs, outputs);
                1
            }
        };
        // Clamped, a NaN would pass for a corner of the box.
        for row in spoilt {
            outputs[row * width..][..width].fill(f64::NAN);
        }
        let each = began.elapsed().as_secs_f64() / count as f64;
        // Sharing is slower than it looks for a cheap objective: discounting finds that out.
        self.seconds_each = Some(if threads > 1 {
            each * (threads as f64).sqrt()
        } else {
            each
        });
        candidates.score(members);
    }
}
