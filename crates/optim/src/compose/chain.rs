//! One optimiser, then another.

use serde::{Deserialize, Serialize};

use super::attempt::{Attempt, Until};
use crate::policy::Replacement;
use crate::setters::setters;
use crate::{Error, Optimizer, Population, Rng, Space, Start};

/// Runs one optimiser, then starts another from its best point, in the region that its members
/// cover. Nest chains for more stages.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Chain<A, B> {
    first: A,
    #[serde(default)]
    until: Until,
    then: B,
}

impl<A, B> Chain<A, B> {
    /// `first`, until it converges or stagnates, and `then`.
    pub fn new(first: A, then: B) -> Self {
        Self {
            first,
            until: Until::default(),
            then,
        }
    }

    setters! {
        /// When the first optimiser hands over.
        until: Until,
    }
}

/// The state of a [`Chain`].
#[derive(Debug, Serialize, Deserialize)]
pub enum ChainState<A, B> {
    First(Space, Box<Attempt<A>>),
    Then(B),
}

impl<A: Optimizer, B: Optimizer> Optimizer for Chain<A, B> {
    type State = ChainState<A::State, B::State>;

    fn check(&self, space: &Space) -> Result<(), Error> {
        self.until.check()?;
        self.first.check(space)?;
        self.then.check(space)
    }

    fn start(&self, start: &Start<'_>, rng: &mut Rng) -> Self::State {
        ChainState::First(
            start.space().clone(),
            Box::new(Attempt::new(&self.first, start, rng)),
        )
    }

    fn ask(&self, state: &mut Self::State, candidates: &mut Population, rng: &mut Rng) {
        if let ChainState::First(space, attempt) = state
            && !attempt.ask(&self.first, candidates, rng)
        {
            let region = attempt.region(&self.first);
            let start = match &region {
                Some((centre, radii)) => Start::near(space, centre, radii),
                None => Start::anywhere(space),
            };
            *state = ChainState::Then(self.then.start(&start, rng));
        }
        if let ChainState::Then(state) = state {
            self.then.ask(state, candidates, rng);
        }
    }

    fn tell(&self, state: &mut Self::State, evaluated: &Population, rng: &mut Rng) {
        match state {
            ChainState::First(_, attempt) => attempt.tell(&self.first, &self.until, evaluated, rng),
            ChainState::Then(state) => self.then.tell(state, evaluated, rng),
        }
    }

    fn members<'s>(&self, state: &'s mut Self::State) -> Option<&'s mut Population> {
        match state {
            ChainState::First(_, attempt) => Some(attempt.members(&self.first)),
            ChainState::Then(state) => self.then.members(state),
        }
    }

    fn immigrate(
        &self,
        state: &mut Self::State,
        migrants: &Population,
        policy: Replacement,
        rng: &mut Rng,
    ) {
        match state {
            ChainState::First(_, attempt) => attempt.immigrate(&self.first, migrants, policy, rng),
            ChainState::Then(state) => self.then.immigrate(state, migrants, policy, rng),
        }
    }
}
