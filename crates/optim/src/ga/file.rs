//! Reads a genetic algorithm from a file, where the default operators depend on the coding.

use serde::{Deserialize, Deserializer};

use super::{Coding, Crossover, Ga, Mutation, Selection};

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Given {
    population: Option<usize>,
    coding: Option<Coding>,
    elite: Option<usize>,
    crossover_rate: Option<f64>,
    mutation_rate: Option<f64>,
    adaptive_mutation: Option<bool>,
    selection: Option<Selection>,
    crossover: Option<Crossover>,
    mutation: Option<Mutation>,
}

impl<'de> Deserialize<'de> for Ga {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let given = Given::deserialize(deserializer)?;
        let usual = Self::with_coding(given.coding.unwrap_or(Coding::Real));
        Ok(Self {
            population: given.population,
            coding: usual.coding,
            elite: given.elite.unwrap_or(usual.elite),
            crossover_rate: given.crossover_rate.unwrap_or(usual.crossover_rate),
            mutation_rate: given.mutation_rate,
            adaptive_mutation: given.adaptive_mutation.unwrap_or(usual.adaptive_mutation),
            selection: given.selection.unwrap_or(usual.selection),
            crossover: given.crossover.unwrap_or(usual.crossover),
            mutation: given.mutation.unwrap_or(usual.mutation),
        })
    }
}
