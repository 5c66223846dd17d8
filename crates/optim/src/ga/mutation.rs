//! Changing a gene at random.

use std::fmt::Debug;

use serde::{Deserialize, Serialize};

use super::Coding;
use crate::error::{Error, within};
use crate::{Fitness, Rng};

/// A way to change a gene. The algorithm decides which genes are changed.
pub trait Mutate: Debug + Send + Sync {
    /// The new value of `gene`.
    fn mutate(&self, gene: f64, rng: &mut Rng) -> f64;

    /// Refuses bad settings, or a coding that the operator cannot handle, before the run.
    ///
    /// # Errors
    /// None by default.
    fn check(&self, _coding: Coding) -> Result<(), Error> {
        Ok(())
    }
}

/// The built-in ways to change a gene.
///
/// # References
/// - Deb and Goyal (1996), A combined genetic adaptive search (GeneAS) for engineering design.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case", deny_unknown_fields)]
#[non_exhaustive]
pub enum Mutation {
    /// Polynomial mutation, for real genes: mostly small steps, never beyond a bound.
    Polynomial {
        /// The distribution index: the higher, the smaller the steps.
        eta: f64,
    },
    /// A normal step, for real genes.
    Gaussian {
        /// Its standard deviation, as a share of the variable's range.
        deviation: f64,
    },
    /// A new value, drawn uniformly.
    Uniform,
    /// The opposite value, for binary genes.
    Flip,
}

impl Mutate for Mutation {
    fn mutate(&self, gene: f64, rng: &mut Rng) -> f64 {
        match *self {
            Self::Polynomial { eta } => {
                let (is_down, draw) = (rng.chance(0.5), rng.uniform());
                let behind = if is_down { 1.0 - gene } else { gene };
                let step =
                    1.0 - (draw + (1.0 - draw) * behind.powf(eta + 1.0)).powf((eta + 1.0).recip());
                if is_down { gene - step } else { gene + step }
            }
            Self::Gaussian { deviation } => gene + deviation * rng.normal(),
            Self::Uniform => rng.uniform(),
            Self::Flip => 1.0 - gene,
        }
    }

    fn check(&self, coding: Coding) -> Result<(), Error> {
        let rule = match (*self, coding.is_binary()) {
            (Self::Uniform, _) | (Self::Flip, true) => return Ok(()),
            (Self::Polynomial { eta }, false) => {
                return within("the mutation's eta", eta, 0.0..=1e6);
            }
            (Self::Gaussian { deviation }, false) => {
                return within("the mutation's deviation", deviation, 0.0..=1.0);
            }
            (_, true) => "it needs real genes; use flip with a binary coding",
            (_, false) => "it needs a binary coding",
        };
        Err(Error::setting(
            "the mutation",
            format_args!("{self:?}"),
            rule,
        ))
    }
}

/// Mutates each gene with probability `rate`.
pub(crate) fn mutate_genes(mutation: &impl Mutate, genes: &mut [f64], rate: f64, rng: &mut Rng) {
    for gene in genes {
        if rng.chance(rate) {
            *gene = mutation.mutate(gene.clamp(0.0, 1.0), rng);
        }
    }
}

/// From 0 for members of widely different worth to 1 for equals, given from best to worst.
///
/// For positive objectives this is best / worst, the factor in Alonso Zotes (2011), eq. 19.
pub(super) fn uniformity(ranked: &[Fitness]) -> f64 {
    let Some(worst) = ranked.iter().rfind(|fitness| fitness.is_finite()) else {
        return 1.0;
    };
    let (best, worst) = (ranked[0].objective(), worst.objective());
    if best == worst {
        return 1.0;
    }
    (1.0 - (worst - best).abs() / worst.abs().max(best.abs())).max(0.0)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn uniformity_is_the_factor_of_the_paper() {
        let of = |objectives: [f64; 3]| uniformity(&objectives.map(|f| Fitness::new(f, 0.0)));
        let (z_best, z_worst) = (1.0 / 8.0, 1.0 / 32.0);
        assert_eq!(of([8.0, 9.0, 32.0]), 1.0 - (z_best - z_worst) / z_best);
        assert_eq!(of([0.0, 0.0, 0.0]), 1.0);
        assert_eq!(of([-8.0, -2.0, f64::NAN]), 0.25);
        assert_eq!(of([-1e308, 0.0, 1e308]), 0.0);
    }
}
