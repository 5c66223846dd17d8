//! Mixing two parents.

use std::fmt::Debug;

use serde::{Deserialize, Serialize};

use super::Coding;
use crate::Rng;
use crate::error::{Error, within};

/// A way to mix two parents.
pub trait Cross: Debug + Send + Sync {
    /// Turns the genes of two parents into those of two children.
    fn cross(&self, first: &mut [f64], second: &mut [f64], rng: &mut Rng);

    /// Refuses bad settings, or a coding that the operator cannot handle, before the run.
    ///
    /// # Errors
    /// None by default.
    fn check(&self, _coding: Coding) -> Result<(), Error> {
        Ok(())
    }
}

/// The built-in ways to mix two parents.
///
/// # References
/// - Eshelman and Schaffer (1993), Real-coded genetic algorithms and interval-schemata.
/// - Deb and Agrawal (1995), Simulated binary crossover for continuous search space.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case", deny_unknown_fields)]
#[non_exhaustive]
pub enum Crossover {
    /// Cuts both parents at the same random places, and swaps every other piece.
    NPoint {
        /// The number of cuts.
        points: usize,
    },
    /// BLX-α, for real genes: each is drawn from the parents' interval, widened on both sides.
    Blend {
        /// The widening, as a share of the interval. 0.5 is usual.
        alpha: f64,
    },
    /// Simulated binary crossover, for real genes.
    Sbx {
        /// The distribution index: the higher, the nearer children are to their parents.
        eta: f64,
    },
}

impl Cross for Crossover {
    fn cross(&self, first: &mut [f64], second: &mut [f64], rng: &mut Rng) {
        match *self {
            Self::NPoint { points } => {
                let gaps = first.len().saturating_sub(1);
                for gap in rand::seq::index::sample(rng, gaps, points.min(gaps)) {
                    first[gap + 1..].swap_with_slice(&mut second[gap + 1..]);
                }
            }
            Self::Blend { alpha } => {
                for (a, b) in first.iter_mut().zip(second) {
                    let (from, span) = (*a, *b - *a);
                    let mut child =
                        || (from + span * rng.between(-alpha, 1.0 + alpha)).clamp(0.0, 1.0);
                    (*a, *b) = (child(), child());
                }
            }
            Self::Sbx { eta } => {
                for (a, b) in first.iter_mut().zip(second) {
                    if rng.chance(0.5) && (*a - *b).abs() > 1e-14 {
                        (*a, *b) = simulated_binary(a.min(*b), a.max(*b), eta, rng);
                    }
                }
            }
        }
    }

    fn check(&self, coding: Coding) -> Result<(), Error> {
        match *self {
            Self::NPoint { points } => {
                within("the number of crossover points", points, 1..=1_000_000)
            }
            _ if coding.is_binary() => Err(Error::setting(
                "the crossover",
                format_args!("{self:?}"),
                "it needs real genes; use n-point with a binary coding",
            )),
            Self::Blend { alpha } => within("the crossover's alpha", alpha, 0.0..=10.0),
            Self::Sbx { eta } => within("the crossover's eta", eta, 0.0..=1e6),
        }
    }
}

/// Two children, in random order. The spread's distribution is cut off at the bounds.
fn simulated_binary(low: f64, high: f64, eta: f64, rng: &mut Rng) -> (f64, f64) {
    let (middle, half_gap, draw) = (0.5 * (low + high), 0.5 * (high - low), rng.uniform());
    let spread = |room: f64| {
        let share = draw * (2.0 - (half_gap / room).powf(eta + 1.0));
        let base = if share <= 1.0 {
            share
        } else {
            (2.0 - share).recip()
        };
        half_gap * base.powf((eta + 1.0).recip())
    };
    let (below, above) = (middle - spread(middle), middle + spread(1.0 - middle));
    if rng.chance(0.5) {
        (below, above)
    } else {
        (above, below)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn n_point_makes_exactly_n_cuts_and_loses_no_gene() {
        let mut rng = Rng::new(1);
        for points in 1..8 {
            let (mut first, mut second) = ([0.0; 8], [1.0; 8]);
            Crossover::NPoint { points }.cross(&mut first, &mut second, &mut rng);
            assert_eq!(
                first.windows(2).filter(|pair| pair[0] != pair[1]).count(),
                points
            );
            assert!(first.iter().zip(second).all(|(a, b)| a + b == 1.0));
        }
    }

    #[test]
    fn sbx_spreads_children_by_its_published_distribution() {
        // Far from the bounds, P(spread < s) = s^(eta + 1) / 2 for s below 1.
        let mut rng = Rng::new(2);
        let spreads = (0..40_000).map(|_| simulated_binary(0.499, 0.501, 2.0, &mut rng));
        let narrow = spreads.filter(|(a, b)| (a - b).abs() < 0.8 * 0.002).count();
        assert!((narrow as f64 / 4e4 - 0.8_f64.powi(3) / 2.0).abs() < 0.01);
    }
}
