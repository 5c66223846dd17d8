//! An optimiser, again and again.

use serde::{Deserialize, Serialize};

use super::attempt::{Attempt, Until};
use crate::error::at_least_one;
use crate::policy::Replacement;
use crate::setters::setters;
use crate::{Error, Optimizer, Population, Rng, Space, Start};

/// Starts an optimiser afresh, anywhere in the box, whenever it converges or stagnates.
///
/// Put it on several [`Islands`](crate::islands::Islands) to run restarts in parallel.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Restarts<O> {
    optimizer: O,
    #[serde(default)]
    until: Until,
    runs: Option<u64>,
}

impl<O> Restarts<O> {
    /// Restarts `optimizer` until the search is stopped.
    pub fn new(optimizer: O) -> Self {
        Self {
            optimizer,
            until: Until::default(),
            runs: None,
        }
    }

    setters! {
        /// When a run is cut short.
        until: Until,
        /// The number of runs. Default: no limit.
        runs: u64,
    }
}

/// The state of [`Restarts`].
#[derive(Debug, Serialize, Deserialize)]
pub struct RestartsState<S> {
    space: Space,
    attempt: Attempt<S>,
    runs: u64,
}

impl<O: Optimizer> Optimizer for Restarts<O> {
    type State = RestartsState<O::State>;

    fn check(&self, space: &Space) -> Result<(), Error> {
        // A restart would throw the front away.
        space.require_one_objective("restarts")?;
        at_least_one("restarts: runs", self.runs)?;
        self.until.check()?;
        self.optimizer.check(space)
    }

    fn start(&self, start: &Start<'_>, rng: &mut Rng) -> Self::State {
        let attempt = Attempt::new(&self.optimizer, start, rng);
        RestartsState {
            space: start.space().clone(),
            attempt,
            runs: 1,
        }
    }

    fn ask(&self, state: &mut Self::State, candidates: &mut Population, rng: &mut Rng) {
        if !state.attempt.ask(&self.optimizer, candidates, rng)
            && self.runs.is_none_or(|limit| state.runs < limit)
        {
            state.runs += 1;
            state.attempt = Attempt::new(&self.optimizer, &Start::anywhere(&state.space), rng);
            state.attempt.ask(&self.optimizer, candidates, rng);
        }
    }

    fn tell(&self, state: &mut Self::State, evaluated: &Population, rng: &mut Rng) {
        state
            .attempt
            .tell(&self.optimizer, &self.until, evaluated, rng);
    }

    fn members<'s>(&self, state: &'s mut Self::State) -> Option<&'s mut Population> {
        Some(state.attempt.members(&self.optimizer))
    }

    fn immigrate(
        &self,
        state: &mut Self::State,
        migrants: &Population,
        policy: Replacement,
        rng: &mut Rng,
    ) {
        state
            .attempt
            .immigrate(&self.optimizer, migrants, policy, rng);
    }
}
