//! Seeded sweeps of the hard cases, against a propagator in 32-digit arithmetic.

mod lambert;
mod propagation;
mod reference;

use anyhow::{Result, ensure};
use periapse_astro_core::Vector3;
use rand::{Rng, SeedableRng};
use rand_distr::{Distribution, UnitSphere};
use rand_xoshiro::Xoshiro256PlusPlus as Generator;
use rayon::prelude::*;

pub use lambert::sweep as lambert;
pub use propagation::sweep as propagation;

const TOLERANCE: f64 = 1e-10;
/// A result past the tolerance must be within this many times what one rounding of the input does.
const ROUNDINGS: f64 = 10.0;
/// Problems drawn from one seed, and solved as one batch.
const BATCH: usize = 50;

/// What a sweep has seen, with scalar and batch results counted apart.
#[derive(Clone, Copy, Default)]
struct Tally {
    results: u64,
    past_tolerance: u64,
    most_roundings: f64,
}

impl Tally {
    /// Counts a relative `error`. `sensitivity` is the effect of one rounding of the input.
    fn record(&mut self, error: f64, sensitivity: impl FnOnce() -> f64) -> Result<()> {
        self.results += 1;
        if error <= TOLERANCE {
            return Ok(());
        }
        let roundings = error / sensitivity();
        ensure!(
            roundings <= ROUNDINGS,
            "off by {error:e}, or {roundings:.1} roundings"
        );
        self.past_tolerance += 1;
        self.most_roundings = self.most_roundings.max(roundings);
        Ok(())
    }
}

fn sweep(
    problems: usize,
    batch: impl Fn(&mut Generator) -> Result<Tally> + Sync,
) -> Result<String> {
    let tally = (0..problems.div_ceil(BATCH) as u64)
        .into_par_iter()
        .map(|seed| batch(&mut Generator::seed_from_u64(seed)))
        .try_reduce(Tally::default, |a, b| {
            Ok(Tally {
                results: a.results + b.results,
                past_tolerance: a.past_tolerance + b.past_tolerance,
                most_roundings: a.most_roundings.max(b.most_roundings),
            })
        })?;
    Ok(format!(
        "{problems} problems, no failure; {:.2}% within {TOLERANCE:e}, and the rest within {:.1} \
         roundings of their input",
        100.0 * (1.0 - tally.past_tolerance as f64 / tally.results as f64),
        tally.most_roundings,
    ))
}

/// Ten to a power drawn evenly from `from` to `to`.
fn decades(rng: &mut Generator, from: f64, to: f64) -> f64 {
    10f64.powf(rng.random_range(from..to))
}

fn sign(rng: &mut Generator) -> f64 {
    if rng.random() { 1.0 } else { -1.0 }
}

/// Two unit vectors at right angles.
fn plane(rng: &mut Generator) -> (Vector3<f64>, Vector3<f64>) {
    let first = Vector3::from(UnitSphere.sample(rng));
    (
        first,
        first
            .cross(&Vector3::from(UnitSphere.sample(rng)))
            .normalize(),
    )
}

#[cfg(test)]
mod tests {
    #[test]
    fn hard_lambert_problems_match_extended_precision() {
        super::lambert(10_000).unwrap();
    }

    #[test]
    fn hard_propagations_match_extended_precision() {
        super::propagation(20_000).unwrap();
    }
}
