//! The runner's loop, and all of it that depends on the clock.

use std::num::NonZero;
use std::sync::atomic::Ordering;
use std::time::{Duration, Instant};

use rayon::{ThreadPool, ThreadPoolBuilder};

use super::archipelago::{Archipelago, Calendar};
use super::engine::Blueprint;
use super::evaluator::Evaluator;
use super::island::{Island, Rules};
use super::mapping::Mapping;
use super::{Outcome, PAUSE_INTERVAL, Progress, Runner, Solution, StopReason};
use crate::error::{Error, within};
use crate::islands::Migration;
use crate::{Population, Problem, Rng, Start, pareto};

impl<P: Problem + ?Sized> Runner<'_, P> {
    pub(super) fn drive(
        mut self,
        optimizers: &[&dyn Blueprint],
        migration: &Migration,
    ) -> Result<Outcome, Error> {
        let began = Instant::now();
        let mapping = Mapping::new(self.problem)?;
        self.stop.check()?;
        migration.check(optimizers, &mapping.space)?;
        let pool = thread_pool(self.threads)?;
        let mut search = self.launch(optimizers, migration, &mapping, pool.as_ref())?;

        let checkpoint = self.checkpoint.take();
        let mut saver = None;
        if let Some(checkpoint) = &checkpoint {
            let shape = (self.problem.bounds(), &mapping.space, self.start);
            let settings = format!("{optimizers:?} {migration:?}");
            let identity = checkpoint.identity(shape, self.seed, settings)?;
            checkpoint.restore(&identity, |state| search.load(state))?;
            // Saving at once finds an unwritable path before any work can be lost to it.
            checkpoint.store(&identity, search.save())?;
            saver = Some((checkpoint, identity, Instant::now()));
        }

        let mut checkpoint_error = None;
        let reason = loop {
            let reason = self.work(&mut search, pool.as_ref(), began);
            self.report(&mut search, began);
            if let Some((checkpoint, identity, saved_at)) = &mut saver
                && (reason.is_some() || saved_at.elapsed() >= checkpoint.interval)
            {
                checkpoint_error = checkpoint.store(identity, search.save()).err();
                *saved_at = Instant::now();
            }
            if let Some(reason) = reason {
                break reason;
            }
        };

        let evaluations = search.evaluations();
        let (best, front) =
            harvest(&mut search, &mapping).ok_or(Error::NoFiniteValue { evaluations })?;
        let history = search
            .islands
            .into_iter()
            .map(|island| island.ledger.history.entries);
        Ok(Outcome {
            best,
            front,
            evaluations,
            seconds: began.elapsed().as_secs_f64(),
            reason,
            history: history.collect(),
            checkpoint_error,
        })
    }

    fn launch<'s>(
        &self,
        optimizers: &[&'s dyn Blueprint],
        migration: &'s Migration,
        mapping: &'s Mapping<'s>,
        pool: Option<&'s ThreadPool>,
    ) -> Result<Archipelago<'s, P>, Error>
    where
        Self: 's,
    {
        let guess = self.start.map(|x| mapping.encode(x)).transpose()?;
        let start = match &guess {
            Some(guess) => Start::at(&mapping.space, guess),
            None => Start::anywhere(&mapping.space),
        };
        let spare_threads = pool.filter(|pool| pool.current_num_threads() > optimizers.len());
        let mut rng = Rng::new(self.seed);
        let islands = optimizers.iter().enumerate().map(|(index, &optimizer)| {
            let evaluator = Evaluator::new(self.problem, mapping, spare_threads);
            Island::new(index, optimizer, &start, evaluator, rng.split())
        });
        Ok(Archipelago {
            islands: islands.collect(),
            calendar: Calendar::new(rng),
            migration,
            rules: Rules {
                stop: self.stop,
                replacement: migration.replacement,
                stagnation: self.stop.stagnation.filter(|_| optimizers.len() == 1),
                observed: self.observer.is_some(),
            },
        })
    }

    /// Works until the next pause. Gives a reason if the search is over.
    fn work(
        &self,
        search: &mut Archipelago<'_, P>,
        pool: Option<&ThreadPool>,
        began: Instant,
    ) -> Option<StopReason> {
        let interrupt = self.interrupt;
        let is_interrupted = || interrupt.is_some_and(|flag| flag.load(Ordering::Relaxed));
        let deadline = self
            .stop
            .seconds
            .map(|seconds| began + Duration::from_secs_f64(seconds));
        let pause = Instant::now() + PAUSE_INTERVAL;
        let pause = deadline.map_or(pause, |deadline| deadline.min(pause));
        let reason = search.advance(pool, || is_interrupted() || Instant::now() >= pause);
        if reason.is_some() {
            reason
        } else if is_interrupted() {
            Some(StopReason::Interrupted)
        } else {
            deadline
                .is_some_and(|deadline| Instant::now() >= deadline)
                .then_some(StopReason::Time)
        }
    }

    fn report(&mut self, search: &mut Archipelago<'_, P>, began: Instant) {
        let Some(observer) = &mut self.observer else {
            return;
        };
        let islands = search.islands.iter_mut();
        let generations: Vec<_> = islands
            .flat_map(|island| island.unreported.drain(..))
            .collect();
        observer(&Progress {
            evaluations: search.evaluations(),
            seconds: began.elapsed().as_secs_f64(),
            best: search.best_fitness(),
            generations: &generations,
        });
    }
}

/// The best solution and the Pareto front, unless every evaluation failed.
fn harvest<P: Problem + ?Sized>(
    search: &mut Archipelago<'_, P>,
    mapping: &Mapping<'_>,
) -> Option<(Solution, Vec<Solution>)> {
    let mut pool = Population::new(&mapping.space);
    search
        .islands
        .iter()
        .for_each(|island| pool.keep_fittest(&island.ledger.record));
    if !pool.best_fitness().is_finite() {
        return None;
    }
    if mapping.space.objectives() > 1 {
        search
            .islands
            .iter_mut()
            .for_each(|island| island.collect(&mut pool));
    }
    let front = pareto::distinct_front(&pool)
        .into_iter()
        .map(|index| mapping.solution(&pool, index));
    let front: Vec<Solution> = front.collect();
    Some((front.first()?.clone(), front))
}

/// A pool of our own, since rayon's global one is configured from the environment.
/// One thread needs none.
pub(crate) fn thread_pool(threads: Option<usize>) -> Result<Option<ThreadPool>, Error> {
    within("the number of threads", threads, 1..=1024)?;
    let cores = || std::thread::available_parallelism().map_or(1, NonZero::get);
    match threads.unwrap_or_else(cores) {
        1 => Ok(None),
        threads => ThreadPoolBuilder::new()
            .num_threads(threads)
            .build()
            .map(Some)
            .map_err(|error| {
                Error::setting(
                    "the number of threads",
                    threads,
                    format!("they must start ({error})"),
                )
            }),
    }
}
