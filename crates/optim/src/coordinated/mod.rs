//! The default strategy.

mod elite;

use serde::{Deserialize, Serialize};

use crate::compose::attempt::Attempt;
use crate::compose::{Chain, Until};
use crate::error::{Error, within};
use crate::islands::{Migration, Replacement, Topology};
use crate::setters::setters;
use crate::{CmaEs, De, Optimizer, Population, Rng, Space, Start};
use elite::Elite;

/// Coordinated restarts: short runs of DE then CMA-ES, which start either anywhere or between two
/// of the best distinct results so far. Islands of it pool their results.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Coordinated {
    elite: usize,
    exploration: f64,
}

impl Default for Coordinated {
    fn default() -> Self {
        Self {
            elite: 100,
            exploration: 0.4,
        }
    }
}

type Run = Chain<De, CmaEs>;

impl Coordinated {
    pub(crate) const ISLANDS: usize = 8;

    setters! {
        /// How many distinct results are kept. Default: 100.
        elite: usize,
        /// The share of runs that start anywhere. Default: 0.4.
        exploration: f64,
    }

    pub(crate) fn migration() -> Migration {
        Migration::default().topology(Topology::Full).migrants(4)
    }

    fn run() -> Run {
        Chain::new(
            De::default().population(32),
            CmaEs::default().population(32).tolerance(1e-7),
        )
        .until(Until::default().evaluations(4000))
    }
}

/// The state of [`Coordinated`].
#[derive(Debug, Serialize, Deserialize)]
pub struct CoordinatedState {
    space: Space,
    elite: Elite,
    latest: Population,
    attempt: Attempt<<Run as Optimizer>::State>,
}

impl Optimizer for Coordinated {
    type State = CoordinatedState;

    fn check(&self, space: &Space) -> Result<(), Error> {
        space.require_one_objective("coordinated")?;
        within("coordinated: elite", self.elite, 2..=10_000)?;
        within("coordinated: exploration", self.exploration, 0.0..=1.0)?;
        Self::run().check(space)
    }

    fn start(&self, start: &Start<'_>, rng: &mut Rng) -> CoordinatedState {
        CoordinatedState {
            space: start.space().clone(),
            elite: Elite::new(start.space()),
            latest: Population::new(start.space()),
            attempt: Attempt::new(&Self::run(), start, rng),
        }
    }

    fn ask(&self, state: &mut CoordinatedState, candidates: &mut Population, rng: &mut Rng) {
        if state.attempt.ask(&Self::run(), candidates, rng) {
            return;
        }
        state.latest = state.attempt.record.clone();
        state.elite.offer(&state.latest, 0, self.elite, 0.1);
        let elite = &state.elite;
        state.attempt = if elite.members.len() < 4 || rng.chance(self.exploration) {
            Attempt::new(&Self::run(), &Start::anywhere(&state.space), rng)
        } else {
            let [a, b] = [(); 2].map(|()| elite.members.point(elite.pick(3.0, rng)));
            let radii: Vec<f64> = a
                .iter()
                .zip(b)
                .map(|(a, b)| (a - b).abs().max(0.01))
                .collect();
            let centre = Start::near(&state.space, a, &radii).sample(2, rng);
            Attempt::new(
                &Self::run(),
                &Start::near(&state.space, centre.point(1), &radii),
                rng,
            )
        };
        state.attempt.ask(&Self::run(), candidates, rng);
    }

    fn tell(&self, state: &mut CoordinatedState, evaluated: &Population, rng: &mut Rng) {
        let until = Until::default().stagnation(4000).tolerance(1e-4);
        state.attempt.tell(&Self::run(), &until, evaluated, rng);
    }

    fn members<'s>(&self, state: &'s mut CoordinatedState) -> Option<&'s mut Population> {
        Some(&mut state.latest)
    }

    fn immigrate(
        &self,
        state: &mut CoordinatedState,
        migrants: &Population,
        _: Replacement,
        _: &mut Rng,
    ) {
        (0..migrants.len()).for_each(|index| state.elite.offer(migrants, index, self.elite, 0.1));
    }
}
