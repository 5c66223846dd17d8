//! The ask-and-tell trait.

use std::fmt::Debug;

use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::policy::Replacement;
use crate::{Error, Population, Rng, Space, Start};

/// A search method. It proposes points of the unit cube and learns from their values.
///
/// The value that implements the trait holds the settings; all that changes during a run lives in
/// its [`State`](Self::State). The [`Runner`](crate::Runner) owns evaluation, bounds, integers,
/// threads, stopping and checkpoints, so an optimiser written downstream gets them all, and can sit
/// on an island or inside any of [`compose`](crate::compose).
///
/// The `Debug` text identifies the settings in a checkpoint, so it must be the same in every
/// process. Randomness must come from the generator that is passed in.
pub trait Optimizer: Debug + Send + Sync {
    /// One run's memory. It must derive serde's two traits even if no checkpoint is kept. The
    /// stored form is not self-describing, so use no `flatten`, `tag` or `untagged`.
    type State: Serialize + DeserializeOwned + Send;

    /// Refuses bad settings, or a problem that the method cannot handle, before anything runs.
    ///
    /// # Errors
    /// By default, if the problem has several objectives.
    fn check(&self, space: &Space) -> Result<(), Error> {
        space.require_one_objective("this optimiser")
    }

    /// Begins a run.
    fn start(&self, start: &Start<'_>, rng: &mut Rng) -> Self::State;

    /// Adds the next generation to the empty `candidates`. Adding none ends the run.
    ///
    /// Coordinates are shares of each variable's range, not the problem's own units. The runner
    /// clamps them into `[0, 1]`. A candidate with a NaN coordinate ranks worst.
    fn ask(&self, state: &mut Self::State, candidates: &mut Population, rng: &mut Rng);

    /// Learns from the generation last asked for, now evaluated, in the same order.
    fn tell(&self, state: &mut Self::State, evaluated: &Population, rng: &mut Rng);

    /// The evaluated solutions that the method keeps, if any. Emigrants and the final Pareto front
    /// are drawn from them. Without them an island sends the best point that it has seen.
    fn members<'s>(&self, _state: &'s mut Self::State) -> Option<&'s mut Population> {
        None
    }

    /// Takes in solutions from other islands, between a `tell` and the next `ask`. By default they
    /// overwrite [`members`](Self::members) as `policy` directs.
    fn immigrate(
        &self,
        state: &mut Self::State,
        migrants: &Population,
        policy: Replacement,
        rng: &mut Rng,
    ) {
        if let Some(members) = self.members(state) {
            policy.apply(members, migrants, rng);
        }
    }
}
