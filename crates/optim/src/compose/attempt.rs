//! One run of an optimiser inside another.

use serde::{Deserialize, Serialize};

use crate::error::{Error, at_least_one, within};
use crate::fitness::Stall;
use crate::policy::Replacement;
use crate::setters::setters;
use crate::stop::STAGNATION_TOLERANCE;
use crate::{Optimizer, Population, Rng, Start};

/// When an inner run is cut short, if it has not converged by then.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Until {
    evaluations: Option<u64>,
    stagnation: Option<u64>,
    tolerance: f64,
}

impl Default for Until {
    fn default() -> Self {
        Self {
            evaluations: None,
            stagnation: None,
            tolerance: STAGNATION_TOLERANCE,
        }
    }
}

impl Until {
    setters! {
        /// After the generation that reaches this many evaluations. Default: no limit.
        evaluations: u64,
        /// After this many evaluations with no improvement. Default: 1000 a variable, or 100
        /// generations if that is more.
        stagnation: u64,
        /// The relative gain that counts as an improvement. Default: 1e-9.
        tolerance: f64,
    }

    pub(super) fn check(&self) -> Result<(), Error> {
        at_least_one("until: evaluations", self.evaluations)?;
        at_least_one("until: stagnation", self.stagnation)?;
        within("until: tolerance", self.tolerance, 0.0..=1.0)
    }
}

/// An optimiser's state, with the best point of the run and what [`Until`] needs to end it.
#[derive(Debug, Serialize, Deserialize)]
pub struct Attempt<S> {
    state: S,
    pub(super) record: Population,
    evaluations: u64,
    stall: Stall,
    stalled_generations: u64,
    is_over: bool,
}

impl<S> Attempt<S> {
    pub(super) fn new(
        optimizer: &impl Optimizer<State = S>,
        start: &Start<'_>,
        rng: &mut Rng,
    ) -> Self {
        Self {
            state: optimizer.start(start, rng),
            record: Population::new(start.space()),
            evaluations: 0,
            stall: Stall::NEW,
            stalled_generations: 0,
            is_over: false,
        }
    }

    /// Asks for a generation, and says whether there is one.
    pub(super) fn ask(
        &mut self,
        optimizer: &impl Optimizer<State = S>,
        candidates: &mut Population,
        rng: &mut Rng,
    ) -> bool {
        if !self.is_over {
            optimizer.ask(&mut self.state, candidates, rng);
            self.is_over = candidates.is_empty();
        }
        !self.is_over
    }

    pub(super) fn tell(
        &mut self,
        optimizer: &impl Optimizer<State = S>,
        until: &Until,
        evaluated: &Population,
        rng: &mut Rng,
    ) {
        optimizer.tell(&mut self.state, evaluated, rng);
        self.record.keep_fittest(evaluated);
        let count = evaluated.len() as u64;
        self.evaluations += count;
        self.stall
            .record(self.record.best_fitness(), count, until.tolerance);
        self.stalled_generations = if self.stall.length == 0 {
            0
        } else {
            self.stalled_generations + 1
        };
        let is_stagnant = match until.stagnation {
            Some(limit) => self.stall.length >= limit,
            None => {
                self.stall.length >= 1000 * evaluated.dimension() as u64
                    && self.stalled_generations >= 100
            }
        };
        self.is_over = is_stagnant
            || until
                .evaluations
                .is_some_and(|limit| self.evaluations >= limit);
    }

    pub(super) fn members(&mut self, optimizer: &impl Optimizer<State = S>) -> &mut Population {
        optimizer
            .members(&mut self.state)
            .unwrap_or(&mut self.record)
    }

    pub(super) fn immigrate(
        &mut self,
        optimizer: &impl Optimizer<State = S>,
        migrants: &Population,
        policy: Replacement,
        rng: &mut Rng,
    ) {
        optimizer.immigrate(&mut self.state, migrants, policy, rng);
    }

    /// The region that the run has narrowed the search to: its best point, and how far its members
    /// lie from that along each coordinate. None if it found no finite value.
    pub(super) fn region(
        &mut self,
        optimizer: &impl Optimizer<State = S>,
    ) -> Option<(Vec<f64>, Vec<f64>)> {
        /// For a method that keeps one point, and so gives no measure.
        const USUAL_RADIUS: f64 = 0.05;
        const LEAST_RADIUS: f64 = 1e-6;
        let mut best = self.record.clone();
        let members = self.members(optimizer);
        best.keep_fittest(members);
        let centre = best
            .best_fitness()
            .is_finite()
            .then(|| best.point(0).to_vec())?;
        let radii = match members.len() {
            0 | 1 => vec![USUAL_RADIUS; centre.len()],
            _ => members
                .spread_about(&centre)
                .into_iter()
                .map(|radius| radius.max(LEAST_RADIUS))
                .collect(),
        };
        Some((centre, radii))
    }
}
