//! The runner's loop, and all of it that depends on the clock.

use std::num::NonZero;
use std::sync::atomic::Ordering;
use std::time::{Duration, Instant};

use rayon::{ThreadPool, ThreadPoolBuilder};

use super::archipelago::{Archipelago, Calendar, Requests};
use super::island::{Island, Rules};
use super::saver::Saver;
use super::{Generation, Outcome, Progress, Runner};
use crate::cluster::team::Team;
use crate::engine::Blueprint;
use crate::error::{Error, within};
use crate::evaluation::{Evaluator, Mapping, PAUSE_INTERVAL};
use crate::islands::Migration;
use crate::{Population, Problem, Rng, Solution, Start, Stop, StopReason, pareto};

impl<P: Problem + ?Sized> Runner<'_, P> {
    pub(super) fn drive(
        self,
        optimizers: &[&dyn Blueprint],
        migration: &Migration,
    ) -> Result<Outcome, Error> {
        let cluster = self.cluster;
        let outcome = self.drive_rank(optimizers, migration);
        match (cluster, &outcome) {
            (None, _) | (_, Ok(_) | Err(Error::NoFiniteValue { .. })) => {}
            (Some(cluster), Err(error)) => cluster.leave(error),
        }
        outcome
    }

    fn drive_rank(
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

        let shape = (self.problem.bounds(), &mapping.space, self.start);
        let settings = || format!("{optimizers:?} {migration:?}");
        if let Some(cluster) = self.cluster {
            // Each rank has its own clock, and the first to run out ends the search.
            let stop = Stop {
                seconds: None,
                ..self.stop
            };
            let all = format!("{shape:?} {} {stop:?} {}", self.seed, settings());
            cluster.agree("their bounds, seed, optimisers or stop rules", &all)?;
        }
        let mut file = None;
        if let Some(checkpoint) = self.checkpoint.take().filter(|_| search.team.is_leader()) {
            let identity = checkpoint.identity(shape, self.seed, settings())?;
            file = Some((checkpoint, identity));
        }
        let mut saver = Saver::open(file, &mut search)?;

        search.confer(Requests::default())?;
        let reason = loop {
            let Requests { halt, save } = self.work(&mut search, pool.as_ref(), began, &saver)?;
            self.report(&mut search, began);
            if save || halt.is_some() {
                saver.save(&search)?;
            }
            if let Some(reason) = halt {
                break reason;
            }
        };

        let evaluations = search.evaluations();
        let Harvest { front, history } = Harvest::of(search, &mapping)?;
        let best = front.first().ok_or(Error::NoFiniteValue { evaluations })?;
        Ok(Outcome {
            best: best.clone(),
            front,
            evaluations,
            seconds: began.elapsed().as_secs_f64(),
            stopped_by: reason,
            history,
            checkpoint_error: saver.error,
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
        let team = Team(self.cluster);
        let mut rng = Rng::new(self.seed);
        let held: Vec<_> = (0..optimizers.len())
            .map(|index| (index, rng.split()))
            .filter(|(index, _)| team.holds(*index))
            .collect();
        let spare_threads = pool.filter(|pool| pool.current_num_threads() > held.len());
        let islands = held.into_iter().map(|(index, rng)| {
            let evaluator = Evaluator::new(self.problem, mapping, spare_threads);
            Island::new(index, optimizers[index], &start, evaluator, rng)
        });
        Ok(Archipelago {
            team,
            islands: islands.collect(),
            standings: Vec::new(),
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

    /// Works until the next pause. Gives what all ranks are to do next.
    fn work(
        &self,
        search: &mut Archipelago<'_, P>,
        pool: Option<&ThreadPool>,
        began: Instant,
        saver: &Saver,
    ) -> Result<Requests, Error> {
        if search.is_stagnant() {
            return Ok(Requests {
                halt: Some(StopReason::Stagnation),
                save: true,
            });
        }
        let interrupt = self.interrupt;
        let is_interrupted = || interrupt.is_some_and(|flag| flag.load(Ordering::Relaxed));
        let deadline = self
            .stop
            .seconds
            .map(|seconds| began + Duration::from_secs_f64(seconds));
        let pause = Instant::now() + PAUSE_INTERVAL;
        let pause = deadline.map_or(pause, |deadline| deadline.min(pause));
        search.take_turns(pool, || is_interrupted() || Instant::now() >= pause);

        let is_late = deadline.is_some_and(|deadline| Instant::now() >= deadline);
        let halt = match is_interrupted() {
            true => Some(StopReason::Interrupted),
            false => is_late.then_some(StopReason::Time),
        };
        let save = saver.is_due();
        let mut requests = search.confer(Requests { halt, save })?;
        requests.halt = search.review()?.or(requests.halt);
        Ok(requests)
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

/// What the islands of all ranks have found.
struct Harvest {
    /// Empty if every evaluation failed.
    front: Vec<Solution>,
    history: Vec<Vec<Generation>>,
}

impl Harvest {
    fn of<P: Problem + ?Sized>(
        search: Archipelago<'_, P>,
        mapping: &Mapping<'_>,
    ) -> Result<Self, Error> {
        let wants_front = mapping.space.objectives() > 1;
        let held = search.islands.into_iter();
        let crops = (search.team).share(held.map(|i| i.harvest(wants_front)).collect())?;
        let mut pool = Population::new(&mapping.space);
        (crops.iter()).for_each(|(record, ..)| pool.keep_fittest(record));
        (crops.iter()).for_each(|(_, others, _)| pool.extend_from(others));
        let front = pareto::distinct_front(&pool).into_iter();
        Ok(Self {
            front: front.map(|index| mapping.solution(&pool, index)).collect(),
            history: (crops.into_iter().map(|(.., history)| history.entries)).collect(),
        })
    }
}

/// An objective gets as much stack as on the main thread of Linux: Rust's default is a quarter.
const STACK_BYTES: usize = 8 << 20;

/// A pool of our own, since rayon's global one is configured from the environment.
/// One thread needs none.
pub(crate) fn thread_pool(threads: Option<usize>) -> Result<Option<ThreadPool>, Error> {
    within("the number of threads", threads, 1..=1024)?;
    let cores = || std::thread::available_parallelism().map_or(1, NonZero::get);
    match threads.unwrap_or_else(cores) {
        1 => Ok(None),
        threads => ThreadPoolBuilder::new()
            .num_threads(threads)
            .stack_size(STACK_BYTES)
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
