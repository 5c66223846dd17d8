//! A symmetric matrix of which each row is kept from its first entry that is not zero.
//!
//! Cholesky's factor has the same outline. Multiple shooting ties each arc only to its neighbours, so its
//! normal equations are solved in a time that is linear in the arcs.

use nalgebra::{DVector, SMatrix};

use super::programme::Linearisation;

#[derive(Clone, Debug)]
pub(super) struct Skyline {
    /// Where each row ends in `values`, with its diagonal, after a first zero.
    ends: Vec<usize>,
    values: Vec<f64>,
}

impl Skyline {
    /// `diagonal` times the identity, with room for the square of each column of `model`.
    pub fn new<const ROWS: usize>(size: usize, model: &Linearisation<ROWS>, diagonal: f64) -> Self {
        let mut firsts: Vec<_> = (0..size).collect();
        for by in &model.parameters {
            let least = by.column.iter().map(|it| it.0).min().unwrap_or(0);
            for &(row, _) in &by.column {
                firsts[row] = firsts[row].min(least);
            }
        }
        for block in model.controls.chunk_by(|a, b| a.first_row == b.first_row) {
            let least = block[0].first_row;
            for first in &mut firsts[least..least + ROWS] {
                *first = least.min(*first);
            }
        }
        let (mut ends, mut values) = (vec![0], Vec::new());
        for (row, first) in firsts.into_iter().enumerate() {
            values.resize(values.len() + row - first, 0.0);
            values.push(diagonal);
            ends.push(values.len());
        }
        Self { ends, values }
    }

    fn at(&mut self, row: usize, column: usize) -> &mut f64 {
        &mut self.values[self.ends[row + 1] - 1 - (row - column)]
    }

    /// Adds `scale` c cᵀ.
    pub fn add_square(&mut self, scale: f64, c: &[(usize, f64)]) {
        for &(row, left) in c {
            for &(column, right) in c.iter().filter(|it| it.0 <= row) {
                *self.at(row, column) += scale * left * right;
            }
        }
    }

    /// Adds a symmetric block on the diagonal, from row `first`.
    pub fn add_block<const ROWS: usize>(&mut self, first: usize, block: &SMatrix<f64, ROWS, ROWS>) {
        for row in 0..ROWS {
            for column in 0..=row {
                *self.at(first + row, first + column) += block[(row, column)];
            }
        }
    }

    /// xᵀ times this times x.
    pub fn quadratic(&self, x: &DVector<f64>) -> f64 {
        let of_row = |(row, ends): (usize, &[usize])| {
            let pairs =
                (self.values[ends[0]..ends[1]].iter().rev()).zip(x.as_slice()[..=row].iter().rev());
            x[row]
                * (2.0 * pairs.map(|(a, b)| a * b).sum::<f64>() - self.values[ends[1] - 1] * x[row])
        };
        self.ends.windows(2).enumerate().map(of_row).sum()
    }

    /// The x for which this times x is `b`; `None` unless this is positive definite.
    pub fn solve(mut self, b: &DVector<f64>) -> Option<DVector<f64>> {
        // Rows end at their diagonals, so two are aligned from their ends.
        let dot = |a: &[f64], b: &[f64]| -> f64 {
            let shared = a.len().min(b.len());
            let pairs = a[a.len() - shared..].iter().zip(&b[b.len() - shared..]);
            pairs.map(|(a, b)| a * b).sum()
        };
        let mut x = b.clone();
        for row in 0..b.len() {
            let (above, own) = self.values[..self.ends[row + 1]].split_at_mut(self.ends[row]);
            let (diagonal, own) = own.split_last_mut()?;
            for (place, column) in (row - own.len()..row).enumerate() {
                let (pivot, other) =
                    above[self.ends[column]..self.ends[column + 1]].split_last()?;
                own[place] = (own[place] - dot(&own[..place], other)) / pivot;
            }
            *diagonal = Some(*diagonal - dot(own, own))
                .filter(|it| *it > 0.0)?
                .sqrt();
            x[row] = (x[row] - dot(own, &x.as_slice()[..row])) / *diagonal;
        }
        for row in (0..b.len()).rev() {
            let (diagonal, own) = self.values[self.ends[row]..self.ends[row + 1]].split_last()?;
            x[row] /= diagonal;
            for (column, entry) in (row - own.len()..row).zip(own) {
                x[column] -= entry * x[row];
            }
        }
        Some(x)
    }
}

#[cfg(test)]
mod tests {
    use nalgebra::DMatrix;

    use super::*;
    use crate::Rng;
    use crate::scp::Parameter;

    #[test]
    fn it_solves_what_the_dense_matrix_does() {
        let (mut rng, size) = (Rng::new(5), 23);
        let mut model = Linearisation::<1>::default();
        for first in 0..size - 3 {
            let far = rng.chance(0.2).then_some(size - 1);
            let rows = [first, first + 2].into_iter().chain(far);
            model.parameters.push(Parameter {
                gradient: 0.0,
                column: rows.map(|row| (row, rng.normal())).collect(),
                range: [0.0; 2],
                weight: 1.0,
            });
        }
        let (mut sparse, mut dense) = (
            Skyline::new(size, &model, 0.1),
            DMatrix::identity(size, size) * 0.1,
        );
        for by in &model.parameters {
            let mut column = DVector::zeros(size);
            by.column.iter().for_each(|&(row, it)| column[row] = it);
            sparse.add_square(2.0, &by.column);
            dense.ger(2.0, &column, &column, 1.0);
        }
        let b = DVector::from_fn(size, |_, _| rng.normal());
        assert!((sparse.quadratic(&b) - b.dot(&(&dense * &b))).abs() < 1e-10);
        assert!((dense * sparse.solve(&b).unwrap() - b).norm() < 1e-11);
    }
}
