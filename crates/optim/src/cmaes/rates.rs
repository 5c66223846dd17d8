//! The weights and learning rates of CMA-ES: Hansen (2016), table 1.

use serde::{Deserialize, Serialize};

#[derive(Debug, Serialize, Deserialize)]
pub(super) struct Rates {
    /// By rank: positive for the better half and summing to one, negative or zero for the rest.
    pub(super) weights: Vec<f64>,
    /// The variance-effective number of parents, μ_eff.
    pub(super) parents: f64,
    pub(super) step_path: f64,
    pub(super) step_damping: f64,
    pub(super) shape_path: f64,
    pub(super) rank_one: f64,
    pub(super) rank_mu: f64,
    /// The expected length of a standard normal vector.
    pub(super) normal_length: f64,
}

impl Rates {
    pub(super) fn new(dimension: usize, population: usize, active: bool) -> Self {
        let n = dimension as f64;
        let middle = (population as f64 + 1.0) / 2.0;
        let mut weights: Vec<f64> = (1..=population)
            .map(|rank| (middle / rank as f64).ln())
            .collect();
        let (positive, negative) = weights.split_at_mut(population / 2);
        let sum = |weights: &[f64]| weights.iter().sum::<f64>();
        let effective = |w: &[f64]| sum(w).powi(2) / w.iter().map(|w| w * w).sum::<f64>();
        let parents = effective(positive);

        let rank_one = 2.0 / ((n + 1.3).powi(2) + parents);
        let rank_mu =
            2.0 * (0.25 + parents + parents.recip() - 2.0) / ((n + 2.0).powi(2) + parents);
        let rank_mu = rank_mu.min(1.0 - rank_one);
        // Equations 50 to 52: the last keeps the covariance positive definite.
        let negative_total = (1.0 + rank_one / rank_mu)
            .min(1.0 + 2.0 * effective(negative) / (parents + 2.0))
            .min((1.0 - rank_one - rank_mu) / (n * rank_mu));
        let negative_total = if active { negative_total } else { 0.0 };
        for (weights, total) in [(positive, 1.0), (negative, negative_total)] {
            let scale = total / sum(weights).abs();
            weights.iter_mut().for_each(|weight| *weight *= scale);
        }

        let step_path = (parents + 2.0) / (n + parents + 3.0);
        Self {
            weights,
            parents,
            step_path,
            step_damping: 1.0
                + 2.0 * (((parents - 1.0) / (n + 1.0)).sqrt() - 1.0).max(0.0)
                + step_path,
            shape_path: (4.0 + parents / n) / (n + 4.0 + 2.0 * parents / n),
            rank_one,
            rank_mu,
            normal_length: n.sqrt() * (1.0 - 1.0 / (4.0 * n) + 1.0 / (21.0 * n * n)),
        }
    }
}
