//! The objective as the local solvers see it: finite, rationed, and of the continuous variables.

use std::cell::{Cell, OnceCell, RefCell};

use crate::Fitness;

/// Stands for a failed evaluation. It is the ceiling of BOBYQA, and its square does not overflow.
pub(super) const FAILED: f64 = bobyqa::FUNCMAX;
/// The price of a unit of constraint violation.
const PENALTY: f64 = 1e6;

pub(super) fn merit(fitness: Fitness) -> f64 {
    fitness.objective() + PENALTY * fitness.violation()
}

/// Gives the merit of each row of points, or `None` to call the search off.
pub(super) type Source<'a> = dyn FnMut(Vec<f64>) -> Option<Vec<f64>> + 'a;

pub(super) struct Oracle<'a> {
    source: RefCell<&'a mut Source<'a>>,
    origin: &'a [f64],
    /// The coordinates that the solver varies. The others stay as in `origin`.
    varied: &'a [usize],
    remaining: Cell<u64>,
    /// Divides merits, so that even the largest floats stay well below [`FAILED`].
    scale: OnceCell<f64>,
    /// The varied coordinates of the best point so far, and its merit.
    best: RefCell<(Vec<f64>, f64)>,
}

impl<'a> Oracle<'a> {
    pub(super) fn new(
        source: &'a mut Source<'a>,
        origin: &'a [f64],
        varied: &'a [usize],
        budget: u64,
    ) -> Self {
        Self {
            source: RefCell::new(source),
            origin,
            varied,
            remaining: Cell::new(budget),
            scale: OnceCell::new(),
            best: RefCell::new((varied.iter().map(|&j| origin[j]).collect(), f64::INFINITY)),
        }
    }

    pub(super) fn dimension(&self) -> usize {
        self.varied.len()
    }

    pub(super) fn remaining(&self) -> u64 {
        self.remaining.get()
    }

    pub(super) fn best(&self) -> (Vec<f64>, f64) {
        self.best.borrow().clone()
    }

    /// The merit of each row, or `None` once the search is over.
    pub(super) fn merits(&self, rows: &[f64]) -> Option<Vec<f64>> {
        let rows = rows.chunks_exact(self.dimension());
        let remaining = self.remaining.replace(0).checked_sub(rows.len() as u64)?;
        let mut points = self.origin.repeat(rows.len());
        for (point, row) in points.chunks_exact_mut(self.origin.len()).zip(rows.clone()) {
            self.varied
                .iter()
                .zip(row)
                .for_each(|(&j, &value)| point[j] = value);
        }
        let mut merits = self.source.borrow_mut()(points)?;
        for merit in &mut merits {
            let scale = || self.scale.get_or_init(|| (merit.abs() * 1e-15).max(1.0));
            *merit = if merit.is_finite() {
                (*merit / scale()).clamp(-FAILED, FAILED)
            } else {
                FAILED
            };
        }
        self.remaining.set(remaining);
        let mut best = self.best.borrow_mut();
        for (row, &merit) in rows.zip(&merits) {
            if merit < best.1 {
                *best = (row.to_vec(), merit);
            }
        }
        Some(merits)
    }

    pub(super) fn merit(&self, row: &[f64]) -> Option<f64> {
        self.merits(row)?.first().copied()
    }
}
