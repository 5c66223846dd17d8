//! The default strategy: coordinated restarts.

mod descent;
mod elite;
mod pace;
mod region;

use serde::{Deserialize, Serialize};

use crate::error::{Error, within};
use crate::islands::{Migration, Replacement, Topology};
use crate::setters::setters;
use crate::{Optimizer, Population, Rng, Space, Start, cmaes};
use descent::Descent;
use elite::Elite;
use region::Region;

/// How many of its latest finds an island offers to the others.
const NEWS: usize = 4;
/// Every descent starts anywhere until the elite has this many members, or this many have been run.
const OPENING: usize = 16;

/// Coordinated restarts, for a problem with many local minima.
///
/// It runs many short descents, of DE then CMA-ES, and keeps an elite of the best distinct results.
/// Some descents start anywhere. The others start near a member of the elite: wide along the
/// variables in which it differs from another member, or along a few chosen at random. A descent is
/// abandoned as soon as its pace shows that it will not reach the best result so far. It never ends
/// by itself.
///
/// [`Search::default`](crate::Search::default) runs it on eight islands that pool their finds.
/// Beyond about a hundred variables, [`De`](crate::De) or [`CmaEs`](crate::CmaEs) alone is the
/// better choice.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Coordinated {
    elite: usize,
    separation: f64,
    exploration: f64,
}

impl Default for Coordinated {
    fn default() -> Self {
        Self {
            elite: 100,
            separation: 0.08,
            exploration: 0.15,
        }
    }
}

impl Coordinated {
    pub(crate) const ISLANDS: usize = 8;

    setters! {
        /// How many results are kept, at least 2. Default: 100.
        elite: usize,
        /// How far apart they must be: the root mean square of their differences, each as a share
        /// of its variable's range. Default: 0.08.
        separation: f64,
        /// The share of descents that start anywhere. Default: 0.15.
        exploration: f64,
    }

    pub(crate) fn migration() -> Migration {
        Migration::default().topology(Topology::Full).migrants(NEWS)
    }

    fn next_descent(&self, state: &mut CoordinatedState, rng: &mut Rng) -> Descent {
        let CoordinatedState {
            space,
            elite,
            descents,
            ..
        } = state;
        let size = elite.members.len();
        if size < 2 || size.max(*descents) < OPENING || rng.chance(self.exploration) {
            Descent::new(&Start::anywhere(space), rng)
        } else {
            Descent::new(
                &Region::around(elite.parents(rng), space, rng).start(space),
                rng,
            )
        }
    }
}

/// The state of [`Coordinated`].
#[derive(Debug, Serialize, Deserialize)]
pub struct CoordinatedState {
    space: Space,
    elite: Elite,
    /// This island's latest results to enter the elite, oldest first.
    news: Population,
    descent: Descent,
    descents: usize,
}

impl Optimizer for Coordinated {
    type State = CoordinatedState;

    fn check(&self, space: &Space) -> Result<(), Error> {
        space.require_one_objective("coordinated")?;
        within(
            "coordinated: the number of variables",
            space.dimension(),
            0..=cmaes::MAX_DIMENSION,
        )?;
        within("coordinated: elite", self.elite, 2..=10_000)?;
        within("coordinated: separation", self.separation, 0.0..=1.0)?;
        within("coordinated: exploration", self.exploration, 0.0..=1.0)
    }

    fn start(&self, start: &Start<'_>, rng: &mut Rng) -> CoordinatedState {
        CoordinatedState {
            space: start.space().clone(),
            elite: Elite::new(start.space(), self.elite, self.separation),
            news: Population::new(start.space()),
            descent: Descent::new(start, rng),
            descents: 0,
        }
    }

    fn ask(&self, state: &mut CoordinatedState, candidates: &mut Population, rng: &mut Rng) {
        state.descent.ask(&state.space, candidates, rng);
        if !candidates.is_empty() {
            return;
        }
        if state.elite.offer(&state.descent.best, 0) {
            let held = state.news.len();
            state.news = state.news.select((held + 1).saturating_sub(NEWS)..held);
            state.news.push_from(&state.descent.best, 0);
        }
        state.descents += 1;
        state.descent = self.next_descent(state, rng);
        state.descent.ask(&state.space, candidates, rng);
    }

    fn tell(&self, state: &mut CoordinatedState, evaluated: &Population, rng: &mut Rng) {
        let record = state.elite.members.fitness().first().copied();
        state
            .descent
            .tell(evaluated, record.unwrap_or(crate::Fitness::WORST), rng);
    }

    fn members<'s>(&self, state: &'s mut CoordinatedState) -> Option<&'s mut Population> {
        Some(&mut state.news)
    }

    /// Migrants compete for the elite like any other result, whatever the policy.
    fn immigrate(
        &self,
        state: &mut CoordinatedState,
        migrants: &Population,
        _: Replacement,
        _: &mut Rng,
    ) {
        for migrant in 0..migrants.len() {
            state.elite.offer(migrants, migrant);
        }
    }
}
