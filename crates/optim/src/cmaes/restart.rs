//! The population and the first step of each run of CMA-ES.

use serde::{Deserialize, Serialize};

use crate::Rng;
use crate::error::MAX_POPULATION;

/// What [`CmaEs`](super::CmaEs) does once it has converged.
///
/// # References
/// - Auger and Hansen (2005), A restart CMA evolution strategy with increasing population size.
/// - Hansen (2009), Benchmarking a BI-population CMA-ES on the BBOB-2009 function testbed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum CmaRestarts {
    /// It ends.
    Never,
    /// It starts again from a random point, with twice the population.
    Ipop,
    /// It shares its evaluations evenly between IPOP and runs with a small population and step.
    Bipop,
}

const MAX_DOUBLINGS: u32 = 9;

#[derive(Debug, Default, Serialize, Deserialize)]
pub(super) struct Schedule {
    doublings: u32,
    is_small: bool,
    large_evaluations: u64,
    small_evaluations: u64,
}

impl Schedule {
    pub(super) fn spend(&mut self, evaluations: usize) {
        let spent = if self.is_small {
            &mut self.small_evaluations
        } else {
            &mut self.large_evaluations
        };
        *spent += evaluations as u64;
    }

    /// The next run's population, and its first step as a share of the usual one.
    pub(super) fn next(
        &mut self,
        kind: CmaRestarts,
        base: usize,
        rng: &mut Rng,
    ) -> Option<(usize, f64)> {
        if kind == CmaRestarts::Never {
            return None;
        }
        self.is_small = kind == CmaRestarts::Bipop
            && self.doublings > 0
            && self.small_evaluations < self.large_evaluations;
        let (growth, step) = if self.is_small {
            let growth = f64::from(self.doublings - 1) * rng.uniform().powi(2);
            (growth.exp2(), 0.01_f64.powf(rng.uniform()))
        } else {
            self.doublings = (self.doublings + 1).min(MAX_DOUBLINGS);
            (f64::from(1 << self.doublings), 1.0)
        };
        Some((((base as f64 * growth) as usize).min(MAX_POPULATION), step))
    }
}
