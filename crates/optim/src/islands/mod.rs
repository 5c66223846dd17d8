//! The island model: optimisers that work apart and exchange solutions now and then.
//!
//! ```
//! use periapse_optim::islands::{Islands, Migration, Topology};
//! use periapse_optim::{Bounds, CmaEs, De, FnProblem, Runner, Stop};
//!
//! let problem = FnProblem::new(Bounds::cube(4, -5.0, 5.0)?, |x| x.iter().map(|x| x * x).sum());
//! let islands = Islands::new()
//!     .with(3, De::default())
//!     .with(1, CmaEs::default())
//!     .migration(Migration::default().topology(Topology::Star).interval(512));
//! let outcome = Runner::new(&problem).stop(Stop::evaluations(20_000)).run_islands(&islands)?;
//! assert!(outcome.best.objective() < 1e-12);
//! # Ok::<(), periapse_optim::Error>(())
//! ```

mod topology;

pub use crate::policy::{Replacement, Selection};
pub use topology::Topology;

use serde::{Deserialize, Serialize};

use crate::engine::Blueprint;
use crate::error::{Error, MAX_POPULATION, at_least_one, within};
use crate::setters::setters;
use crate::{Optimizer, Population, Rng, Space};

pub(crate) const MAX_ISLANDS: usize = 1024;
/// The most solutions that one migration moves, over all its routes.
const MAX_MIGRANTS: usize = 10_000_000;

/// Any mix of optimisers, numbered from zero in the order in which they are added.
///
/// Islands run in parallel. For independent parallel restarts, put
/// [`Restarts`](crate::compose::Restarts) on islands with [`Topology::Isolated`].
#[derive(Debug, Default)]
pub struct Islands<'a> {
    groups: Vec<(usize, Box<dyn Blueprint + 'a>)>,
    pub(crate) migration: Migration,
}

impl<'a> Islands<'a> {
    /// No islands yet, and the default [`Migration`].
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds `count` islands that each run `optimizer`, with their own random numbers.
    #[must_use]
    pub fn with(mut self, count: usize, optimizer: impl Optimizer + 'a) -> Self {
        self.groups.push((count, Box::new(optimizer)));
        self
    }

    setters! {
        /// How the islands exchange solutions.
        migration: Migration,
    }

    pub(crate) fn optimizers(&self) -> Result<Vec<&dyn Blueprint>, Error> {
        let total = self
            .groups
            .iter()
            .fold(0, |total, group| group.0.saturating_add(total));
        within("the number of islands", total, 1..=MAX_ISLANDS)?;
        let groups = self.groups.iter();
        Ok(groups
            .flat_map(|(count, optimizer)| std::iter::repeat_n(&**optimizer as _, *count))
            .collect())
    }
}

/// When solutions move between islands, which ones, where to, and whose place they take.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Migration {
    pub(crate) topology: Topology,
    pub(crate) interval: u64,
    migrants: usize,
    selection: Selection,
    pub(crate) replacement: Replacement,
}

impl Default for Migration {
    fn default() -> Self {
        Self {
            topology: Topology::Ring,
            interval: 4096,
            migrants: 2,
            selection: Selection::Best,
            replacement: Replacement::Worst,
        }
    }
}

impl Migration {
    setters! {
        /// Which islands send to which. Default: a ring.
        topology: Topology,
        /// The evaluations that each island makes between migrations. Default: 4096.
        interval: u64,
        /// How many solutions an island sends along each of its routes. Default: 2.
        migrants: usize,
        /// Which solutions it sends. Default: the best.
        selection: Selection,
        /// Whose place they take. Default: that of the worst, if they are better.
        replacement: Replacement,
    }

    /// Checks its own settings, and those of the islands that it joins.
    pub(crate) fn check(&self, islands: &[&dyn Blueprint], space: &Space) -> Result<(), Error> {
        at_least_one("the migration interval", self.interval)?;
        self.topology.check(islands.len())?;
        let routes = self.topology.routes(islands.len(), &mut Rng::new(0)).len();
        let most = MAX_POPULATION.min(MAX_MIGRANTS / routes.max(1));
        within("the number of migrants", self.migrants, 0..=most)?;
        let space = Space {
            other_islands: islands.len() - 1,
            ..space.clone()
        };
        (islands.iter()).try_for_each(|optimizer| optimizer.check_space(&space))
    }

    pub(crate) fn emigrants(&self, members: &Population, rng: &mut Rng) -> Population {
        self.selection.choose(members, self.migrants, rng)
    }
}
