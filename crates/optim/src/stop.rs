//! When a search ends.

use serde::{Deserialize, Serialize};

use crate::Fitness;
use crate::error::{Error, at_least_one, within};

/// The budget of a search that has no other limit, so that none runs for ever.
const DEFAULT_EVALUATIONS: u64 = 10_000_000;
/// A relative gain below this does not end a stagnation.
pub(crate) const STAGNATION_TOLERANCE: f64 = 1e-9;

/// Rules that end a search; the first to be met does. Combine them with [`Stop::or`].
///
/// With no rule, or only a target, a search ends after ten million evaluations. It also ends when
/// every optimiser has converged.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Stop {
    pub(crate) evaluations: Option<u64>,
    pub(crate) generations: Option<u64>,
    pub(crate) seconds: Option<f64>,
    pub(crate) target: Option<f64>,
    pub(crate) stagnation: Option<u64>,
}

impl Stop {
    /// After exactly this many evaluations over all islands, those before a resume included.
    pub fn evaluations(count: u64) -> Self {
        Self {
            evaluations: Some(count),
            ..Self::default()
        }
    }

    /// When every island has run this many generations.
    pub fn generations(count: u64) -> Self {
        Self {
            generations: Some(count),
            ..Self::default()
        }
    }

    /// After this much wall-clock time in this process. The one rule that does not repeat exactly.
    pub fn seconds(seconds: f64) -> Self {
        Self {
            seconds: Some(seconds),
            ..Self::default()
        }
    }

    /// Once a feasible point has a (first) objective at or below `objective`. Other islands run on
    /// to the next migration.
    pub fn target(objective: f64) -> Self {
        Self {
            target: Some(objective),
            ..Self::default()
        }
    }

    /// After this many evaluations, over all islands, in which the best (first) objective has not
    /// improved by one part in 10⁹. With several islands it is checked at each migration.
    pub fn stagnation(evaluations: u64) -> Self {
        Self {
            stagnation: Some(evaluations),
            ..Self::default()
        }
    }

    /// The rules of both. Where both set the same rule, that of `self` holds.
    #[must_use]
    pub fn or(self, other: Self) -> Self {
        Self {
            evaluations: self.evaluations.or(other.evaluations),
            generations: self.generations.or(other.generations),
            seconds: self.seconds.or(other.seconds),
            target: self.target.or(other.target),
            stagnation: self.stagnation.or(other.stagnation),
        }
    }

    pub(crate) fn check(&self) -> Result<(), Error> {
        at_least_one("the evaluation limit", self.evaluations)?;
        at_least_one("the generation limit", self.generations)?;
        at_least_one("the stagnation limit", self.stagnation)?;
        within("the time limit in seconds", self.seconds, 1e-9..=1e9)?;
        match self.target {
            Some(target) if !target.is_finite() => {
                Err(Error::setting("the target", target, "it must be finite"))
            }
            _ => Ok(()),
        }
    }

    pub(crate) fn budget(&self) -> u64 {
        let limited = self.generations.or(self.stagnation).is_some() || self.seconds.is_some();
        self.evaluations.unwrap_or(if limited {
            u64::MAX
        } else {
            DEFAULT_EVALUATIONS
        })
    }

    pub(crate) fn is_target(&self, fitness: Fitness) -> bool {
        fitness.is_feasible()
            && self
                .target
                .is_some_and(|target| fitness.objective() <= target)
    }
}

/// What ended a search.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum StopReason {
    /// The evaluation budget was spent.
    Evaluations,
    /// Every island ran its generations.
    Generations,
    /// The time ran out.
    Time,
    /// The target was reached.
    Target,
    /// The best value stopped improving.
    Stagnation,
    /// No optimiser had more to propose.
    Converged,
    /// The interrupt flag was raised.
    Interrupted,
}

impl std::fmt::Display for StopReason {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(match self {
            Self::Evaluations => "evaluation limit reached",
            Self::Generations => "generation limit reached",
            Self::Time => "time limit reached",
            Self::Target => "target reached",
            Self::Stagnation => "no further improvement",
            Self::Converged => "converged",
            Self::Interrupted => "interrupted",
        })
    }
}
