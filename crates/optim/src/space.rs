//! What an optimiser is told about the problem, and where to begin.

use serde::{Deserialize, Serialize};

use crate::error::{Error, MAX_POPULATION, within};
use crate::{Outputs, Population, Rng};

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

/// Where a run of an optimiser begins: anywhere, or about a guess.
///
/// The region shapes the first generation only. The search may leave it.
#[derive(Clone, Copy, Debug)]
pub struct Start<'a> {
    space: &'a Space,
    guess: Option<&'a [f64]>,
    radii: Option<&'a [f64]>,
}

impl<'a> Start<'a> {
    /// No guess: the whole cube.
    pub fn anywhere(space: &'a Space) -> Self {
        Self {
            space,
            guess: None,
            radii: None,
        }
    }

    /// A guess in the unit cube, with no word on how good it is.
    pub fn at(space: &'a Space, guess: &'a [f64]) -> Self {
        Self {
            space,
            guess: Some(guess),
            radii: None,
        }
    }

    /// The region within `radii`, one a coordinate, of a guess.
    pub fn near(space: &'a Space, guess: &'a [f64], radii: &'a [f64]) -> Self {
        Self {
            space,
            guess: Some(guess),
            radii: Some(radii),
        }
    }

    /// The same start in a space of the same variables.
    pub(crate) fn within(self, space: &'a Space) -> Self {
        Self { space, ..self }
    }

    /// The space to search.
    pub fn space(&self) -> &'a Space {
        self.space
    }

    /// The guess, if there is one.
    pub fn guess(&self) -> Option<&'a [f64]> {
        self.guess
    }

    /// The half-width of the region along a coordinate; 0.5 for the whole cube.
    pub fn radius(&self, coordinate: usize) -> f64 {
        self.radii.map_or(0.5, |radii| radii[coordinate])
    }

    /// A first generation: the guess, if any, then points drawn uniformly from the region.
    pub fn sample(&self, size: usize, rng: &mut Rng) -> Population {
        let mut population = Population::new(self.space);
        for member in 0..size {
            match self.guess {
                Some(guess) if member == 0 => population.add().copy_from_slice(guess),
                _ => population.add().copy_from_slice(&self.random_point(rng)),
            }
        }
        population
    }

    /// A point drawn uniformly from the part of the region that is in the cube.
    pub fn random_point(&self, rng: &mut Rng) -> Vec<f64> {
        let coordinate = |j: usize| match (self.guess, self.radii) {
            (Some(guess), Some(radii)) => rng.between(
                (guess[j] - radii[j]).max(0.0),
                (guess[j] + radii[j]).min(1.0),
            ),
            _ => rng.uniform(),
        };
        (0..self.space.dimension()).map(coordinate).collect()
    }
}
