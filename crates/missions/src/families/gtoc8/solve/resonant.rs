//! Scenarios of kind `gtoc8-resonant`: one spacecraft on a chain of resonant flybys.
//!
//! The other two fly by the Moon once and stay in its plane, on opposite sides of the Earth. No
//! engine is used after the Moon. NSGA-II trades score against time at each flyby, and a beam keeps
//! the best chains.
//!
//! # References
//! - Rincón Pérez (2016), chapters 2 and 3.

use std::sync::Arc;

use periapse_optim::beam::{Beam, BeamSearch, Tree};
use periapse_optim::{Problem, Rng, Runner, Search, Stop};
use serde::Deserialize;
use toml::Spanned;

use super::staged::{Counter, check_limits, checkpoint, deepen, is_over, score_at};
use crate::family::Family;
use crate::gtoc8::model::rules::DAY;
use crate::gtoc8::problem::ascent::{Arrival, arrivals};
use crate::gtoc8::problem::orbit::Flyby;
use crate::gtoc8::problem::resonant::baseline::Baseline;
use crate::gtoc8::problem::resonant::chain::Chain;
use crate::gtoc8::problem::resonant::flyby::{NextFlyby, Setting};
use crate::gtoc8::{Catalogue, report};
use crate::input::Document;
use crate::search::job::{Found, Job};
use crate::{Error, Inputs, Report, Result};

/// What a chain is expected to score in the time that it has left, km/s.
const RATE: f64 = 50_000.0 / DAY;
/// A chain is kept with at most this share of the beam at its own date.
const DATES_IN_BEAM: usize = 3;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct File {
    ascent: AscentTable,
    flybys: FlybyTable,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct AscentTable {
    arrive_within_days: Spanned<f64>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct FlybyTable {
    max_months: Spanned<usize>,
    max_revolutions: Spanned<usize>,
    evaluations: Spanned<u64>,
    chains: Spanned<usize>,
}

struct Resonant {
    /// The first flyby, whose setting all others share.
    first: NextFlyby,
    evaluations: u64,
    width: usize,
}

pub(crate) fn read(
    document: &Document<'_>,
    inputs: &Inputs,
) -> Result<Box<dyn crate::family::AnyFamily>> {
    let File { ascent, flybys } = document.body()?;
    let most = [
        document.within("max_months", &flybys.max_months, 1..=12)?,
        document.within("max_revolutions", &flybys.max_revolutions, 1..=12)?,
    ];
    let evaluations = document.within("evaluations", &flybys.evaluations, 1..=10_000_000)?;
    let width = document.within("chains", &flybys.chains, 1..=100_000)?;
    let days = *ascent.arrive_within_days.get_ref();
    let in_time: Vec<_> = (arrivals().iter())
        .filter(|it| it.time() <= days * DAY)
        .collect();
    // The faster it meets the Moon, the steeper its orbits can be.
    let speed = |arrival: &Arrival| arrival.excess_velocity().norm();
    let fastest = in_time.iter().max_by(|a, b| speed(a).total_cmp(&speed(b)));
    let catalogue = Catalogue::of(inputs)?;
    let (arrival, baseline) = fastest.zip(Baseline::longest(&in_time)).ok_or_else(|| {
        let message =
            format!("the ascents do not reach both nodes of the Moon's orbit in {days} days");
        document.error(Some(ascent.arrive_within_days.span()), message)
    })?;
    let setting = Setting::new(catalogue, arrival, baseline, most)?;
    Ok(Box::new(Resonant {
        first: NextFlyby::first(setting),
        evaluations,
        width,
    }))
}

impl Family for Resonant {
    type Solution = Report;

    fn problem(&self) -> &dyn Problem {
        &self.first
    }

    fn objective(&self, x: &[f64]) -> Result<f64> {
        score_at(&self.first, x, Flyby::LIMITS)
    }

    fn maximises(&self) -> bool {
        true
    }

    fn solve(&self, job: &mut Job<'_>) -> Result<Found> {
        check_limits(job)?;
        let setting = &self.first.setting;
        let checkpoint = checkpoint(job, &setting.catalogue);
        let start = || (0, Beam::new([self.first.chain.clone()]));
        let (evaluations, mut beam): (u64, Beam<Chain>) = checkpoint.load()?.unwrap_or_else(start);
        let tree = Chains {
            setting,
            method: job.method().clone(),
            evaluations: self.evaluations,
            counter: Counter::default(),
        };
        tree.counter.add(evaluations);
        let search = BeamSearch::new(self.width).per_key(self.width.div_ceil(DATES_IN_BEAM));
        let best = |beam: &Beam<Chain>| beam.solutions().first().map(|it| it.node.clone());
        while !is_over(job, tree.counter.take(), best(&beam).map(|it| it.score))
            && !beam.frontier().is_empty()
        {
            deepen(&tree, &mut beam, search.clone(), job)?;
            job.evaluations += tree.counter.take();
            checkpoint.save(&(job.evaluations, &beam), job);
        }
        let none = || Error::Point("no chain observed a source: search for longer".to_owned());
        Ok(Found {
            x: best(&beam)
                .ok_or_else(none)?
                .design(setting.arrival, &setting.baseline)
                .to_x(&setting.catalogue),
            front: Vec::new(),
        })
    }

    fn report(&self, solution: &Report) -> Result<Report> {
        Ok(solution.clone())
    }

    fn verify(&self, x: &[f64]) -> Result<Report> {
        report::report(&self.first.setting.catalogue, x)
    }
}

/// The children of a chain are the front of its next flyby.
struct Chains<'a> {
    setting: &'a Arc<Setting>,
    method: Search,
    evaluations: u64,
    counter: Counter,
}

impl Tree for Chains<'_> {
    type Node = Chain;
    type Key = u32;

    fn expand(&self, chain: &Chain, children: &mut Vec<Chain>, rng: &mut Rng) {
        let flyby = NextFlyby {
            setting: Arc::clone(self.setting),
            chain: chain.clone(),
        };
        let runner = Runner::new(&flyby)
            .seed(rng.below(usize::MAX) as u64)
            .threads(1);
        // The method was checked with the scenario, and every output is finite.
        let Ok(outcome) = runner
            .stop(Stop::evaluations(self.evaluations))
            .search(&self.method)
        else {
            return;
        };
        self.counter.add(outcome.evaluations);
        let mut front: Vec<_> = outcome.front.iter().filter(|it| it.is_feasible()).collect();
        front.sort_by(|a, b| a.objectives[1].total_cmp(&b.objectives[1]));
        front.dedup_by_key(|it| it.objectives[1]);
        children.extend(front.iter().map(|it| flyby.chain_after(&it.x)));
    }

    fn estimate(&self, chain: &Chain) -> f64 {
        match self.setting.end - chain.time {
            left if left > 0.0 => -(chain.score + RATE * left),
            _ => f64::INFINITY,
        }
    }

    fn key(&self, chain: &Chain) -> u32 {
        chain.months()
    }

    fn solution_cost(&self, chain: &Chain) -> Option<f64> {
        (chain.score > 0.0).then_some(-chain.score)
    }
}
