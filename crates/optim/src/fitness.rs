//! The order of candidates.

use std::cmp::Ordering;

use serde::{Deserialize, Serialize};

/// How good a candidate is; smaller is better. The order is total.
///
/// Feasible candidates come first, by (first) objective; then infeasible ones, by violation; last
/// those with a NaN or infinite output. An optimiser that only compares fitnesses therefore
/// handles constraints and failed evaluations with no further code.
///
/// # References
/// - Deb (2000), An efficient constraint handling method for genetic algorithms.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Fitness {
    violation: f64,
    objective: f64,
}

impl Fitness {
    /// The fitness of a candidate that failed, or has not been evaluated.
    pub const WORST: Self = Self {
        violation: f64::INFINITY,
        objective: f64::INFINITY,
    };

    /// [`Fitness::WORST`] unless both numbers are finite.
    #[inline]
    pub fn new(objective: f64, violation: f64) -> Self {
        if objective.is_finite() && violation.is_finite() {
            // Adding zero turns -0 into +0, so that the order of the bits is that of the values.
            Self {
                violation: violation.max(0.0) + 0.0,
                objective: objective + 0.0,
            }
        } else {
            Self::WORST
        }
    }

    /// The first objective; infinite for a failed candidate.
    #[inline]
    pub fn objective(self) -> f64 {
        self.objective
    }

    /// The sum of the amounts by which the constraints are missed.
    #[inline]
    pub fn violation(self) -> f64 {
        self.violation
    }

    /// Whether the evaluation gave finite numbers.
    #[inline]
    pub fn is_finite(self) -> bool {
        self.objective.is_finite()
    }

    /// Whether the evaluation gave finite numbers and every constraint is met.
    #[inline]
    pub fn is_feasible(self) -> bool {
        self.violation == 0.0
    }

    /// Whether this is better than `other` by more than the relative `tolerance`.
    pub(crate) fn improves_on(self, other: Self, tolerance: f64) -> bool {
        if !other.is_finite() {
            self.is_finite()
        } else if self.violation == other.violation {
            self.objective < other.objective - tolerance * other.objective.abs()
        } else {
            self.violation < other.violation * (1.0 - tolerance)
        }
    }

    /// An integer with the same order, which compares without branches.
    #[inline]
    pub(crate) fn key(self) -> u128 {
        let bits = self.objective.to_bits();
        let objective = bits ^ ((bits as i64 >> 63) as u64 | 1 << 63);
        u128::from(self.violation.to_bits()) << 64 | u128::from(objective)
    }
}

impl Eq for Fitness {}

impl Ord for Fitness {
    #[inline]
    fn cmp(&self, other: &Self) -> Ordering {
        self.key().cmp(&other.key())
    }
}

impl PartialOrd for Fitness {
    #[inline]
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

/// Counts how long a fitness has gone without improving.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub(crate) struct Stall {
    mark: Fitness,
    pub(crate) length: u64,
}

impl Stall {
    pub(crate) const NEW: Self = Self {
        mark: Fitness::WORST,
        length: 0,
    };

    pub(crate) fn record(&mut self, fitness: Fitness, elapsed: u64, tolerance: f64) {
        if fitness.improves_on(self.mark, tolerance) {
            *self = Self {
                mark: fitness,
                length: 0,
            };
        } else {
            self.length += elapsed;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::Fitness;

    #[test]
    fn feasible_comes_before_infeasible_before_failed() {
        let ascending = [
            (-1e300, 0.0),
            (-1.0, 0.0),
            (0.0, 0.0),
            (1e300, 0.0),
            (-9.0, 1e-300),
            (-99.0, 2.0),
        ]
        .map(|(objective, violation)| Fitness::new(objective, violation));
        assert!(ascending.windows(2).all(|pair| pair[0] < pair[1]));
        for failed in [f64::NAN, f64::INFINITY, f64::NEG_INFINITY] {
            assert!(Fitness::new(failed, 0.0) > ascending[5]);
        }
        assert!(
            Fitness::new(-0.0, -0.0)
                .cmp(&Fitness::new(0.0, 0.0))
                .is_eq()
        );
    }
}
