//! The search distribution of CMA-ES and its update. Equation numbers are Hansen's (2016).

use nalgebra::{Cholesky, DMatrix, DVector, Dyn, MatrixView};
use serde::{Deserialize, Serialize};

use super::rates::Rates;
use crate::Rng;
use crate::fold::{fold, unfold};
use crate::vectorised::vectorised;

/// Beyond this deviation the folded cube is sampled evenly, and selection says nothing.
const MAX_DEVIATION: f64 = 0.4;

/// A sample is `mean + step * scale ∘ (factor * z)`, folded into the cube, for a standard normal
/// `z`. `factor` is the Cholesky factor of the covariance, which costs far less than its
/// eigenvectors and serves as well (Krause, Arbonès and Igel, 2016).
#[derive(Debug, Serialize, Deserialize)]
pub(super) struct Gaussian {
    rates: Rates,
    mean: DVector<f64>,
    step: f64,
    scale: DVector<f64>,
    covariance: DMatrix<f64>,
    factor: DMatrix<f64>,
    step_path: DVector<f64>,
    shape_path: DVector<f64>,
    /// The `z` of the generation in hand, a column each.
    normals: DMatrix<f64>,
    /// Their images `factor * z`.
    shaped: DMatrix<f64>,
    generations: u64,
    degenerate: bool,
}

impl Gaussian {
    pub(super) fn new(
        centre: &[f64],
        deviations: Vec<f64>,
        population: usize,
        active: bool,
    ) -> Self {
        let n = centre.len();
        Self {
            rates: Rates::new(n, population, active),
            mean: DVector::from_iterator(n, centre.iter().copied().map(unfold)),
            step: 1.0,
            scale: DVector::from_vec(deviations),
            covariance: DMatrix::identity(n, n),
            factor: DMatrix::identity(n, n),
            step_path: DVector::zeros(n),
            shape_path: DVector::zeros(n),
            normals: DMatrix::zeros(n, population),
            shaped: DMatrix::zeros(n, population),
            generations: 0,
            degenerate: false,
        }
    }

    pub(super) fn population(&self) -> usize {
        self.rates.weights.len()
    }

    /// Fills `points`, a candidate a row. If `mirrored`, each odd row is the even one reflected.
    pub(super) fn sample(&mut self, mirrored: bool, points: &mut [f64], rng: &mut Rng) {
        let n = self.mean.len();
        let normals = self.normals.as_mut_slice();
        vectorised!({ rng.fill_nearly_normal(normals) });
        if mirrored {
            for pair in normals.chunks_exact_mut(2 * n) {
                let (first, second) = pair.split_at_mut(n);
                second
                    .iter_mut()
                    .zip(first)
                    .for_each(|(second, first)| *second = -*first);
            }
        }
        self.shaped.gemm(1.0, &self.factor, &self.normals, 0.0);
        let (mean, scale, step) = (
            &self.mean.as_slice()[..n],
            &self.scale.as_slice()[..n],
            self.step,
        );
        vectorised!({
            for (point, y) in points
                .chunks_exact_mut(n)
                .zip(self.shaped.as_slice().chunks_exact(n))
            {
                for j in 0..n {
                    point[j] = mean[j] + step * scale[j] * y[j];
                }
            }
            for value in points.iter_mut() {
                *value = fold(*value);
            }
        });
    }

    /// Learns from the last sample, given its members from best to worst.
    pub(super) fn update(&mut self, ranking: &[usize]) {
        let (rates, n) = (&self.rates, self.mean.len() as f64);
        let mut mean_normal = DVector::zeros(self.mean.len());
        let mut mean_shaped = mean_normal.clone();
        let parents = &ranking[..ranking.len() / 2];
        add_columns(
            &self.normals,
            parents,
            &rates.weights,
            mean_normal.as_mut_slice(),
        );
        add_columns(
            &self.shaped,
            parents,
            &rates.weights,
            mean_shaped.as_mut_slice(),
        );
        self.mean += self.scale.component_mul(&mean_shaped) * self.step;
        self.generations += 1;

        // Equations 43 to 45.
        let gain = |rate: f64| (rate * (2.0 - rate) * rates.parents).sqrt();
        self.step_path
            .axpy(gain(rates.step_path), &mean_normal, 1.0 - rates.step_path);
        let length = self.step_path.norm() / rates.normal_length;
        self.step *= (rates.step_path / rates.step_damping * (length - 1.0))
            .min(1.0)
            .exp();
        let warmth = 1.0 - (1.0 - rates.step_path).powi(2 * self.generations.min(1 << 20) as i32);
        let is_steady = length < (1.4 + 2.0 / (n + 1.0)) * warmth.sqrt();
        let shape_gain = if is_steady {
            gain(rates.shape_path)
        } else {
            0.0
        };
        self.shape_path
            .axpy(shape_gain, &mean_shaped, 1.0 - rates.shape_path);

        self.update_covariance(ranking, is_steady);
    }

    /// Equations 46 and 47.
    fn update_covariance(&mut self, ranking: &[usize], is_steady: bool) {
        let (rates, n) = (&self.rates, self.mean.len() as f64);
        let (rows, columns) = self.shaped.shape();
        let mut weighted = self.shaped.as_slice().to_vec();
        for (&member, &weight) in ranking.iter().zip(&rates.weights) {
            let length_squared = || self.normals.column(member).norm_squared().max(1e-100);
            let weight = if weight < 0.0 {
                weight * n / length_squared()
            } else {
                weight
            };
            weighted[member * rows..][..rows]
                .iter_mut()
                .for_each(|value| *value *= weight);
        }
        let weighted = MatrixView::<_, Dyn, Dyn, _, _>::from_slice_with_strides(
            &weighted, columns, rows, rows, 1,
        );
        let lost = if is_steady {
            0.0
        } else {
            rates.shape_path * (2.0 - rates.shape_path)
        };
        let total: f64 = rates.weights.iter().sum();
        let kept = 1.0 + rates.rank_one * (lost - 1.0) - rates.rank_mu * total;
        self.covariance
            .gemm(rates.rank_mu, &self.shaped, &weighted, kept);
        self.covariance
            .ger(rates.rank_one, &self.shape_path, &self.shape_path, 1.0);

        // The factor can wait until a few percent of the covariance is new.
        let interval = (0.08 / (rates.rank_one + rates.rank_mu)).clamp(1.0, n.sqrt()) as u64;
        if self.generations.is_multiple_of(interval) {
            match Cholesky::new(self.covariance.clone()) {
                Some(cholesky) => self.factor = cholesky.unpack(),
                None => self.degenerate = true,
            }
        }
    }

    fn deviation(&self, coordinate: usize) -> f64 {
        self.step * self.scale[coordinate] * self.covariance[(coordinate, coordinate)].sqrt()
    }

    /// Keeps each deviation below the size of the cube and, for an integer variable, large enough
    /// to reach the next whole number now and then.
    pub(super) fn limit_deviations(&mut self, integer_steps: &[f64]) {
        let share = (self.rates.parents / self.mean.len() as f64).min(0.2);
        for (coordinate, &integer_step) in integer_steps.iter().enumerate() {
            let deviation = self.deviation(coordinate);
            self.scale[coordinate] *=
                deviation.clamp(share * integer_step, MAX_DEVIATION) / deviation;
        }
    }

    /// Whether every deviation is below `tolerance`, or the arithmetic has broken down.
    pub(super) fn has_collapsed(&self, tolerance: f64) -> bool {
        let deviations = || (0..self.mean.len()).map(|coordinate| self.deviation(coordinate));
        self.degenerate
            || deviations().all(|deviation| deviation < tolerance)
            || deviations().any(|deviation| !deviation.is_finite())
    }

    /// Moves the mean to a better point than any sampled, whose basin is therefore likely to be
    /// narrow. The shape that has been learnt is kept.
    pub(super) fn recentre(&mut self, centre: &[f64]) {
        self.mean
            .iter_mut()
            .zip(centre)
            .for_each(|(mean, &centre)| *mean = unfold(centre));
        self.step *= 0.25;
        self.step_path.fill(0.0);
        self.shape_path.fill(0.0);
    }
}

/// Adds a weighted sum of some of the columns of `matrix` to `sum`.
fn add_columns(matrix: &DMatrix<f64>, columns: &[usize], weights: &[f64], sum: &mut [f64]) {
    for (&column, weight) in columns.iter().zip(weights) {
        let column = &matrix.as_slice()[column * sum.len()..];
        sum.iter_mut()
            .zip(column)
            .for_each(|(sum, value)| *sum += weight * value);
    }
}
