//! A whole search as data, for scenario files.

mod algorithm;
mod lenient;

pub use algorithm::Algorithm;

use serde::{Deserialize, Deserializer, Serialize};

use self::lenient::Lenient;
use crate::error::{Error, within};
use crate::evaluation::Mapping;
use crate::islands::{Islands, MAX_ISLANDS, Migration};
use crate::setters::setters;
use crate::{Coordinated, Outputs, Problem, Stop};

/// A description of a search, which any self-describing serde format can hold. Keys and names
/// may be in any letter case; unknown ones are errors.
///
/// The default is the strategy for a problem about which nothing is known: [`Coordinated`] restarts
/// on eight islands, or NSGA-II if there are several objectives. Run it with
/// [`Runner::search`](crate::Runner::search).
///
/// ```
/// let search: periapse_optim::Search = toml::from_str(r#"
///     optimizers = [{ name = "de", population = 64 }, { name = "cma-es", restarts = "bipop" }]
///     islands = 4
///     migration = { topology = "star", interval = 2000 }
///     stop = { evaluations = 1_000_000, seconds = 10 }
/// "#)?;
/// # Ok::<(), toml::de::Error>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq, Serialize)]
pub struct Search {
    optimizer: Option<Algorithm>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    optimizers: Vec<Algorithm>,
    islands: Option<usize>,
    migration: Option<Migration>,
    pub(crate) stop: Stop,
}

impl<'de> Deserialize<'de> for Search {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        #[derive(Deserialize)]
        #[serde(remote = "Search", deny_unknown_fields, expecting = "a table")]
        struct Keys {
            optimizer: Option<Algorithm>,
            #[serde(default)]
            optimizers: Vec<Algorithm>,
            islands: Option<usize>,
            migration: Option<Migration>,
            #[serde(default)]
            stop: Stop,
        }
        Keys::deserialize(Lenient(deserializer))
    }
}

impl Search {
    setters! {
        /// The optimiser of every island.
        optimizer: Algorithm,
        /// A mix of optimisers, dealt to the islands in turn. Not with `optimizer`.
        optimizers: Vec<Algorithm>,
        /// The number of islands. Default: one an optimiser, or eight for [`Coordinated`] alone.
        islands: usize,
        /// How islands exchange solutions. Default: that of [`Migration`], or all to all for
        /// [`Coordinated`] alone.
        migration: Migration,
        /// When to end.
        stop: Stop,
    }

    /// The most evaluations that its stop rules allow.
    pub fn budget(&self) -> u64 {
        self.stop.budget()
    }

    /// Checks every setting against `problem`, without running anything.
    ///
    /// # Errors
    /// The error that a run would begin with.
    pub fn check(&self, problem: &(impl Problem + ?Sized)) -> Result<(), Error> {
        let space = Mapping::new(problem)?.space;
        let islands = self.build(problem.outputs())?;
        self.stop.check()?;
        islands.migration.check(&islands.optimizers()?, &space)
    }

    pub(crate) fn build(&self, outputs: Outputs) -> Result<Islands<'static>, Error> {
        let algorithms = match (&self.optimizer, &self.optimizers[..]) {
            (None, []) => vec![Algorithm::default_for(outputs)],
            (Some(one), []) => vec![one.clone()],
            (None, several) => several.to_vec(),
            (Some(_), _) => {
                let rule = "give either `optimizer` or `optimizers`";
                return Err(Error::setting("the optimiser", "given twice", rule));
            }
        };
        let (count, migration) = match algorithms[..] {
            [Algorithm::Coordinated(_)] => (Coordinated::ISLANDS, Coordinated::migration()),
            _ => (algorithms.len(), Migration::default()),
        };
        let count = self.islands.unwrap_or(count);
        within(
            "the number of islands",
            count,
            algorithms.len()..=MAX_ISLANDS,
        )?;
        let islands = Islands::new().migration(self.migration.clone().unwrap_or(migration));
        let dealt = algorithms.into_iter().cycle().take(count);
        Ok(dealt.fold(islands, |islands, algorithm| islands.with(1, algorithm)))
    }
}
