//! Monotonic basin hopping.

use serde::{Deserialize, Serialize};

use super::attempt::{Attempt, Until};
use crate::error::{at_least_one, within};
use crate::setters::setters;
use crate::stop::STAGNATION_TOLERANCE;
use crate::{Error, Optimizer, Population, Rng, Space, Start};

/// Monotonic basin hopping: perturbs the best local minimum, searches locally from there, and moves
/// only if the result is better. It suits a landscape whose minima lie in a funnel.
///
/// It ends after `patience` hops in a row have failed; wrap it in [`Restarts`](super::Restarts) to
/// try other funnels.
///
/// # References
/// - Leary (2000), Global optimization on funneling landscapes.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct BasinHopping<O> {
    optimizer: O,
    #[serde(default)]
    until: Until,
    radius: Option<f64>,
    patience: Option<u64>,
}

impl<O> BasinHopping<O> {
    /// Hops between the minima that the local `optimizer` finds.
    pub fn new(optimizer: O) -> Self {
        Self {
            optimizer,
            until: Until::default(),
            radius: None,
            patience: None,
        }
    }

    setters! {
        /// When a local search is cut short.
        until: Until,
        /// The longest hop along each variable, as a share of its range. Default: 0.1.
        radius: f64,
        /// The number of failed hops in a row that ends the run. Default: 200.
        patience: u64,
    }
}

/// The state of [`BasinHopping`].
#[derive(Debug, Serialize, Deserialize)]
pub struct BasinHoppingState<S> {
    space: Space,
    attempt: Attempt<S>,
    incumbent: Population,
    failures: u64,
}

impl<O: Optimizer> BasinHopping<O> {
    fn hop(&self, space: &Space, incumbent: &Population, rng: &mut Rng) -> Attempt<O::State> {
        if !incumbent.best_fitness().is_finite() {
            return Attempt::new(&self.optimizer, &Start::anywhere(space), rng);
        }
        let radius = self.radius.unwrap_or(0.1);
        let reach: Vec<f64> = space
            .integer_steps()
            .iter()
            .map(|step| step.max(radius))
            .collect();

        let landing = Start::near(space, incumbent.point(0), &reach).random_point(rng);
        // The local search begins well inside a hop, so that it stays in the basin it landed in.
        let radii: Vec<f64> = reach.iter().map(|reach| 0.25 * reach).collect();
        Attempt::new(&self.optimizer, &Start::near(space, &landing, &radii), rng)
    }
}

impl<O: Optimizer> Optimizer for BasinHopping<O> {
    type State = BasinHoppingState<O::State>;

    fn check(&self, space: &Space) -> Result<(), Error> {
        space.require_one_objective("basin-hopping")?;
        within("basin-hopping: radius", self.radius, 1e-12..=1.0)?;
        at_least_one("basin-hopping: patience", self.patience)?;
        self.until.check()?;
        self.optimizer.check(space)
    }

    fn start(&self, start: &Start<'_>, rng: &mut Rng) -> Self::State {
        BasinHoppingState {
            space: start.space().clone(),
            attempt: Attempt::new(&self.optimizer, start, rng),
            incumbent: Population::new(start.space()),
            failures: 0,
        }
    }

    fn ask(&self, state: &mut Self::State, candidates: &mut Population, rng: &mut Rng) {
        if state.attempt.ask(&self.optimizer, candidates, rng) {
            return;
        }
        let found = &state.attempt.record;
        let improved = found
            .best_fitness()
            .improves_on(state.incumbent.best_fitness(), STAGNATION_TOLERANCE);
        state.failures = if improved { 0 } else { state.failures + 1 };
        state.incumbent.keep_fittest(found);
        if state.failures < self.patience.unwrap_or(200) {
            state.attempt = self.hop(&state.space, &state.incumbent, rng);
            state.attempt.ask(&self.optimizer, candidates, rng);
        }
    }

    fn tell(&self, state: &mut Self::State, evaluated: &Population, rng: &mut Rng) {
        state
            .attempt
            .tell(&self.optimizer, &self.until, evaluated, rng);
    }

    fn members<'s>(&self, state: &'s mut Self::State) -> Option<&'s mut Population> {
        Some(&mut state.incumbent)
    }
}
