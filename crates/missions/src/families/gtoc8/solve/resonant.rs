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

use super::staged::{Counter, Stages, checkpoint, deepen, is_over, score_at};
use crate::gtoc8::ascent::{Arrival, arrivals};
use crate::gtoc8::model::rules::DAY;
use crate::gtoc8::plan::Fault;
use crate::gtoc8::problem::orbit::Flyby;
use crate::gtoc8::problem::resonant::baseline::Baseline;
use crate::gtoc8::problem::resonant::chain::Chain;
use crate::gtoc8::problem::resonant::flyby::{NextFlyby, Setting};
use crate::gtoc8::{Catalogue, Resonant};
use crate::{Error, Job, Result};

/// What a chain is expected to score in the time that it has left, km/s. It ranks chains of
/// different dates, and more favours short resonances. Empirical: the preset averages about 35,000
/// km a day.
const RATE: f64 = 50_000.0 / DAY;
/// A beam has room for chains of at least so many dates, since that ranking is rough. Empirical.
const DATES_IN_BEAM: usize = 3;

pub(super) struct ResonantStages {
    settings: Resonant,
    /// The first flyby, whose setting all others share.
    first: NextFlyby,
}

impl ResonantStages {
    pub fn new(settings: Resonant, catalogue: Catalogue) -> Result<Self, Fault> {
        let days = settings.arrive_within_days;
        let in_time: Vec<_> = (arrivals().iter())
            .filter(|it| it.time() <= days * DAY)
            .collect();
        // The faster it meets the Moon, the steeper its orbits can be.
        let speed = |arrival: &Arrival| arrival.excess_velocity().norm();
        let fastest = in_time.iter().max_by(|a, b| speed(a).total_cmp(&speed(b)));
        let (arrival, baseline) = fastest.zip(Baseline::longest(&in_time)).ok_or_else(|| {
            let message =
                format!("the ascents do not reach both nodes of the Moon's orbit in {days} days");
            Fault::of("arrive_within_days", message)
        })?;
        let most = [settings.max_months, settings.max_revolutions];
        let first = NextFlyby::first(Setting::new(catalogue, arrival, baseline, most)?);
        Ok(Self { settings, first })
    }
}

impl Stages for ResonantStages {
    fn problem(&self) -> &dyn Problem {
        &self.first
    }

    fn objective(&self, x: &[f64]) -> Result<f64> {
        score_at(&self.first, x, Flyby::LIMITS)
    }

    fn search(&self, job: &mut Job<'_>) -> Result<Vec<f64>> {
        let setting = &self.first.setting;
        let checkpoint = checkpoint(job, &setting.catalogue);
        let start = || (0, Beam::new([self.first.chain.clone()]));
        let (evaluations, mut beam): (u64, Beam<Chain>) = checkpoint.load()?.unwrap_or_else(start);
        let tree = Chains {
            setting,
            method: job.method().clone(),
            evaluations: self.settings.evaluations,
            counter: Counter::default(),
        };
        tree.counter.add(evaluations);
        let width = self.settings.chains;
        let search = BeamSearch::new(width).per_key(width.div_ceil(DATES_IN_BEAM));
        let best = |beam: &Beam<Chain>| beam.solutions().first().map(|it| it.node.clone());
        while !is_over(job, tree.counter.take(), best(&beam).map(|it| it.score))
            && !beam.frontier().is_empty()
        {
            deepen(&tree, &mut beam, search.clone(), job)?;
            job.evaluations += tree.counter.take();
            checkpoint.save(&(job.evaluations, &beam), job);
        }
        let none = || Error::Point("no chain observed a source: search for longer".to_owned());
        let design = best(&beam)
            .ok_or_else(none)?
            .design(setting.arrival, &setting.baseline);
        Ok(design.to_x(&setting.catalogue))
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
        // The method was checked before the search, and every output is finite.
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
