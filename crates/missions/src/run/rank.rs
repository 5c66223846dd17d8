//! One mission to each of many targets.

use std::sync::atomic::Ordering;
use std::time::{Duration, Instant};

use periapse_optim::Error::NoFiniteValue;
use periapse_optim::Search;
use rayon::prelude::*;

use super::ranking::{Ranked, Ranking};
use crate::bodies::Waypoint;
use crate::search::checkpoint::{FamilyCheckpoint, Format};
use crate::search::job::Job;
use crate::{Error, Family, Result, RunOptions};

/// The evaluations of a target, for each squared variable.
const EVALUATIONS: u64 = 2000;
/// So many of the best are searched again, so many times as long.
const SHORT_LIST: (usize, u64) = (100, 10);
/// The targets between two looks at the clock.
const BLOCK: usize = 64;
/// The time between checkpoints is at least this, and this many times what the last one took.
const SAVE_INTERVAL: (Duration, u32) = (Duration::from_secs(2), 20);

/// Searches the `mission` to each of `targets`, verifies each best solution, and sorts them.
///
/// Each target has a short search, on a thread of its own: the evaluations of `options` are for one
/// target, and by default 2000 times the square of its variables. The best hundred are then searched
/// ten times as long. The observer is told the searches done, and the best so far. A checkpoint knows its
/// problem by `name`, and by the targets' names and paths.
///
/// # Errors
/// No target, a checkpoint that is refused, or the first target's error if no target has a mission.
pub fn rank<F: Family>(
    name: &str,
    targets: &[Waypoint],
    mission: impl Fn(&Waypoint) -> Result<F> + Sync,
    mut options: RunOptions<'_>,
) -> Result<Ranking> {
    let Some(sample) = targets.iter().find_map(|target| mission(target).ok()) else {
        let none = || Error::Lookup("there is no body to rank: give a file of them".to_owned());
        return Err((targets.first().and_then(|it| mission(it).err())).unwrap_or_else(none));
    };
    let variables = sample.problem().bounds().dimension() as u64;
    let budget = options
        .evaluations
        .unwrap_or(EVALUATIONS * variables * variables);
    let (seed, method, interrupt) = (options.seed, options.search.take(), options.interrupt);
    method
        .iter()
        .try_for_each(|it| it.check(sample.problem()))?;
    let search = |&(target, budget): &(usize, u64)| {
        let mut options = RunOptions::default().seed(seed).threads(1);
        (options.evaluations, options.interrupt) = (Some(budget), interrupt);
        let found = mission(&targets[target]).and_then(|it| best_of(&it, method.clone(), options));
        Ranked::new(target, &targets[target].name, found)
    };

    let identity = format!("{name}\n{:x}", checksum(&sample, targets));
    let maximises = sample.maximises();
    let mut job = Job::new(options, Search::default(), identity, maximises);
    let pool = job.pool()?;
    let format = Format {
        magic: "PERIAPSE-RANK-1",
        name: "a ranking",
        setting: ("budget", budget),
    };
    let saves = FamilyCheckpoint::of(&job, format);
    // One for each target in turn, then one for each of the short list.
    let mut done: Vec<Ranked> = saves.load()?.unwrap_or_default();
    let mut tasks: Vec<_> = (0..targets.len()).map(|index| (index, budget)).collect();
    let order = |a: &Ranked, b: &Ranked| a.order(b, maximises);
    let best = |rows: &[Ranked]| rows.iter().min_by(|a, b| order(a, b))?.verified_objective();
    let mut next_save = Instant::now() + SAVE_INTERVAL.0;
    job.advance(done.len() as u64, best(&done));
    let is_complete = loop {
        if done.len() >= targets.len() && tasks.len() == targets.len() {
            let mut sorted: Vec<_> = done[..targets.len()].iter().collect();
            sorted.sort_by(|a, b| order(a, b));
            let again = |row: &&Ranked| (row.index, budget.saturating_mul(SHORT_LIST.1));
            tasks.extend(sorted.iter().take(SHORT_LIST.0).map(again));
        }
        if done.len() >= tasks.len() || job.is_over() {
            break done.len() >= tasks.len();
        }
        let block = &tasks[done.len()..tasks.len().min(done.len() + BLOCK)];
        let rows: Vec<_> = pool.install(|| block.par_iter().map(search).collect());
        if interrupt.is_some_and(|flag| flag.load(Ordering::Relaxed)) {
            break false;
        }
        job.advance(rows.len() as u64, best(&rows));
        done.extend(rows);
        let now = Instant::now();
        if now >= next_save {
            saves.save(&done, &mut job);
            next_save = now + SAVE_INTERVAL.0.max(now.elapsed() * SAVE_INTERVAL.1);
        }
    };
    saves.save(&done, &mut job);

    for row in done.split_off(targets.len().min(done.len())) {
        if let Some(first) = (done.get_mut(row.index)).filter(|it| order(&row, it).is_lt()) {
            *first = row;
        }
    }
    done.sort_by(order);
    Ok(Ranking {
        rows: done,
        is_complete,
        warnings: job.warnings,
    })
}

/// The best vector of one target, and its brief.
fn best_of(
    family: &impl Family,
    method: Option<Search>,
    options: RunOptions<'_>,
) -> Result<(Vec<f64>, crate::Report)> {
    let is_brief = method.is_none();
    let mut job = Job::new(
        options,
        method.unwrap_or_default(),
        String::new(),
        family.maximises(),
    );
    job.is_brief = is_brief;
    let found = family.solve(&mut job).map_err(|error| match error {
        Error::Optim(NoFiniteValue { .. }) => Error::Point("no arc reaches it".to_owned()),
        other => other,
    })?;
    let report = family.brief(&found.x)?;
    Ok((found.x, report))
}

/// Changes with the targets, and with the other bodies' ephemerides.
fn checksum(sample: &impl Family, targets: &[Waypoint]) -> u64 {
    let mut text = format!(
        "{:.9e}",
        sample.fingerprint(sample.problem().bounds().lower())
    );
    for Waypoint {
        name, ephemeris, ..
    } in targets
    {
        let span = ephemeris.span();
        let place = ephemeris
            .state_unchecked(span.start.max(0.0).min(span.end))
            .r;
        text += &format!("{name}{:.6e}", place.sum());
    }
    // FNV-1a.
    text.bytes().fold(0xcbf2_9ce4_8422_2325, |sum, byte| {
        (sum ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3)
    })
}
