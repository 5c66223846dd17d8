//! Where an optimiser begins.

use crate::{Population, Rng, Space};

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
