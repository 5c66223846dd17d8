//! Between the optimisers' unit cube and the problem's box.

use crate::error::{Error, within};
use crate::{Bounds, Population, Problem, Solution, Space};

pub(crate) struct Mapping<'a> {
    bounds: &'a Bounds,
    /// The variable behind each coordinate of the cube.
    free: Vec<usize>,
    /// Whether every variable is free and continuous, which allows a loop that vectorises.
    plain: bool,
    pub(crate) space: Space,
}

impl<'a> Mapping<'a> {
    pub(crate) fn new(problem: &'a (impl Problem + ?Sized)) -> Result<Self, Error> {
        let (bounds, outputs, batch_width) =
            (problem.bounds(), problem.outputs(), problem.batch_width());
        outputs.check()?;
        within("the problem's batch width", batch_width, 1..=4096)?;
        let width = |variable: usize| bounds.upper()[variable] - bounds.lower()[variable];
        let free: Vec<usize> = (0..bounds.dimension())
            .filter(|&v| width(v) > 0.0)
            .collect();
        let step = |&v: &usize| {
            if bounds.is_integer(v) {
                (width(v) + 1.0).recip()
            } else {
                0.0
            }
        };
        let steps: Vec<f64> = free.iter().map(step).collect();
        Ok(Self {
            bounds,
            plain: free.len() == bounds.dimension() && steps.iter().all(|&step| step == 0.0),
            free,
            space: Space {
                steps,
                outputs,
                batch_width,
                other_islands: 0,
            },
        })
    }

    pub(crate) fn variables(&self) -> usize {
        self.bounds.dimension()
    }

    /// Writes the point of the box for a point of the unit cube.
    #[inline]
    pub(crate) fn decode(&self, point: &[f64], x: &mut [f64]) {
        let (lower, upper) = (self.bounds.lower(), self.bounds.upper());
        if self.plain {
            for (((x, &unit), &lower), &upper) in x.iter_mut().zip(point).zip(lower).zip(upper) {
                *x = interpolate(lower, upper, unit);
            }
            return;
        }
        x.copy_from_slice(lower);
        for (&v, &unit) in self.free.iter().zip(point) {
            x[v] = if self.bounds.is_integer(v) {
                (lower[v] + (unit * (upper[v] - lower[v] + 1.0)).floor()).min(upper[v])
            } else {
                interpolate(lower[v], upper[v], unit)
            };
        }
    }

    /// The point of the unit cube for a point of the box.
    pub(crate) fn encode(&self, x: &[f64]) -> Result<Vec<f64>, Error> {
        self.bounds.check(x)?;
        let (lower, upper) = (self.bounds.lower(), self.bounds.upper());
        let coordinate = |(&v, &step): (&usize, &f64)| {
            if step > 0.0 {
                (x[v] - lower[v] + 0.5) * step
            } else {
                // Halved, since the width of a finite box can overflow.
                (0.5 * x[v] - 0.5 * lower[v]) / (0.5 * upper[v] - 0.5 * lower[v])
            }
        };
        Ok(self
            .free
            .iter()
            .zip(&self.space.steps)
            .map(coordinate)
            .collect())
    }

    pub(crate) fn solution(&self, population: &Population, index: usize) -> Solution {
        let mut x = vec![0.0; self.variables()];
        self.decode(population.point(index), &mut x);
        Solution {
            x,
            objectives: population.objectives(index).to_vec(),
            constraints: population.constraints(index).to_vec(),
            violation: population.fitness()[index].violation(),
        }
    }
}

/// Exact at both ends, and safe from overflow, unlike `lower + unit * (upper - lower)`.
#[inline]
fn interpolate(lower: f64, upper: f64, unit: f64) -> f64 {
    confine(lower * (1.0 - unit) + upper * unit, lower, upper)
}

/// Clamps, and sends NaN to `lower`.
#[inline]
pub(crate) fn confine(value: f64, lower: f64, upper: f64) -> f64 {
    let value = if value > lower { value } else { lower };
    if value < upper { value } else { upper }
}
