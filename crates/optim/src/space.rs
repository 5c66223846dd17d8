//! What an optimiser is told about the problem.

use serde::{Deserialize, Serialize};

use crate::Outputs;
use crate::error::{Error, MAX_POPULATION, within};

/// The most numbers in the populations of all islands: 800 MB.
const MAX_NUMBERS: usize = 100_000_000;

/// The problem as an optimiser sees it: the unit cube of the variables that are not fixed.
///
/// The runner maps the cube onto the box. An integer variable takes each of its values on an equal
/// share of its coordinate.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Space {
    pub(crate) steps: Vec<f64>,
    pub(crate) outputs: Outputs,
    pub(crate) batch_width: usize,
    /// Those that share the memory. Only checks of settings read it.
    #[serde(skip)]
    pub(crate) other_islands: usize,
}

impl Space {
    /// The number of coordinates; at least 1 whenever an optimiser is started.
    pub fn dimension(&self) -> usize {
        self.steps.len()
    }

    /// The number of objectives.
    pub fn objectives(&self) -> usize {
        self.outputs.objectives
    }

    /// For each coordinate, the share that one whole number takes; zero if it is continuous.
    pub fn integer_steps(&self) -> &[f64] {
        &self.steps
    }

    /// The smallest population of at least `size` that wastes none of the problem's SIMD lanes.
    pub fn fill_batches(&self, size: usize) -> usize {
        size.next_multiple_of(self.batch_width)
    }

    /// Checks a number of points, if it is given, against `least` and against what memory holds.
    pub(crate) fn check_population(
        &self,
        name: &str,
        size: impl Into<Option<usize>>,
        least: usize,
    ) -> Result<(), Error> {
        let numbers_each = (self.dimension() + self.outputs.width()) * (1 + self.other_islands);
        let most = MAX_POPULATION.min(MAX_NUMBERS / numbers_each);
        match size.into() {
            Some(size) if size > most && most < MAX_POPULATION => {
                let rule = format!(
                    "it must be from {least} to {most}, since the populations of all islands \
                     hold at most {MAX_NUMBERS} variables and outputs"
                );
                Err(Error::setting(name, size, rule))
            }
            size => within(name, size, least..=most),
        }
    }

    /// For [`Optimizer::check`](crate::Optimizer::check) in a method that minimises one objective.
    ///
    /// # Errors
    /// If the problem has several.
    pub fn require_one_objective(&self, optimizer: &str) -> Result<(), Error> {
        match self.objectives() {
            1 => Ok(()),
            several => Err(Error::setting(
                "the number of objectives",
                several,
                format!("{optimizer} minimises one; use nsga2 or mopso for several"),
            )),
        }
    }
}
