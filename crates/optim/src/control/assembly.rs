//! A sparse program as a sum of linear terms and small dense functions, with its derivatives.
//!
//! Each function is differentiated by dual numbers in its own few inputs. These are affine in the
//! variables, and its outputs enter the rows linearly, so the chain rule is a scatter.

use std::ops::RangeInclusive;

use num_dual::{Dual64, HyperDual64};

use super::model::{Function, Sizes};
use crate::nlp::{FREE, Program};

/// The row that holds the objective. The constraints follow it.
pub(super) const OBJECTIVE: usize = 0;

/// A constant plus multiples of variables.
#[derive(Clone, Default)]
pub(super) struct Affine {
    constant: f64,
    terms: Vec<(usize, f64)>,
}

impl Affine {
    pub fn sum<const N: usize>(parts: [(f64, &Self); N]) -> Self {
        let mut sum = Self::default();
        for (weight, part) in parts.into_iter().filter(|part| part.0 != 0.0) {
            sum.constant += weight * part.constant;
            sum.terms.extend(
                part.terms
                    .iter()
                    .map(|&(variable, factor)| (variable, weight * factor)),
            );
        }
        sum
    }

    pub fn is_constant(&self) -> bool {
        self.terms.is_empty()
    }

    pub fn at(&self, x: &[f64]) -> f64 {
        (self.terms.iter()).fold(self.constant, |sum, &(variable, factor)| {
            sum + factor * x[variable]
        })
    }
}

/// A multiple of an element's output that is added to a row.
pub(super) struct Share {
    pub output: usize,
    pub row: usize,
    pub weight: f64,
}

/// One call of a user's function.
pub(super) struct Element<'a> {
    pub function: &'a dyn Function,
    pub sizes: &'a [Sizes],
    pub inputs: Vec<Affine>,
    pub outputs: usize,
    pub shares: Vec<Share>,
}

impl Element<'_> {
    /// The inputs, and outputs that are NaN until the function writes them.
    fn arguments<T: From<f64> + Clone>(&self, x: &[f64]) -> (Vec<T>, Vec<T>) {
        let inputs = self.inputs.iter().map(|input| T::from(input.at(x)));
        (inputs.collect(), vec![T::from(f64::NAN); self.outputs])
    }

    fn varying(&self) -> impl Iterator<Item = (usize, &Affine)> {
        (self.inputs.iter().enumerate()).filter(|(_, input)| !input.is_constant())
    }

    fn values(&self, x: &[f64]) -> Vec<f64> {
        let (inputs, mut outputs) = self.arguments(x);
        self.function.evaluate(self.sizes, &inputs, &mut outputs);
        outputs
    }

    /// Gives `add` each term of the Jacobian, in an order that does not depend on `x`.
    fn jacobian(&self, x: &[f64], add: &mut impl FnMut(usize, usize, f64)) {
        let (mut inputs, mut outputs) = self.arguments::<Dual64>(x);
        for (index, input) in self.varying() {
            inputs[index].eps = 1.0;
            self.function.evaluate(self.sizes, &inputs, &mut outputs);
            inputs[index].eps = 0.0;
            for share in &self.shares {
                let slope = share.weight * outputs[share.output].eps;
                for &(variable, factor) in &input.terms {
                    add(share.row, variable, slope * factor);
                }
            }
        }
    }

    /// Likewise for the lower triangle of the Hessian of the weighted sum of the rows.
    fn hessian(&self, x: &[f64], row_weights: &[f64], add: &mut impl FnMut(usize, usize, f64)) {
        let (mut inputs, mut outputs) = self.arguments::<HyperDual64>(x);
        for (i, first) in self.varying() {
            for (j, second) in self.varying().take_while(|&(j, _)| j <= i) {
                (inputs[i].eps1, inputs[j].eps2) = (1.0, 1.0);
                self.function.evaluate(self.sizes, &inputs, &mut outputs);
                (inputs[i].eps1, inputs[j].eps2) = (0.0, 0.0);
                let curvature: f64 = (self.shares.iter())
                    .map(|share| {
                        row_weights[share.row] * share.weight * outputs[share.output].eps1eps2
                    })
                    .sum();
                // A pair of different inputs stands for its mirror image too.
                let copies = if i == j { 0.5 } else { 1.0 };
                for &(a, a_factor) in &first.terms {
                    for &(b, b_factor) in &second.terms {
                        let copies = if a == b { 2.0 * copies } else { copies };
                        add(a.max(b), a.min(b), copies * curvature * a_factor * b_factor);
                    }
                }
            }
        }
    }

    /// The first output that is in use and is not finite at `x`, or has a slope that is not.
    pub fn fault(&self, x: &[f64]) -> Option<usize> {
        let (mut inputs, mut outputs) = self.arguments::<Dual64>(x);
        for (index, _) in self.varying() {
            inputs[index].eps = 1.0;
        }
        self.function.evaluate(self.sizes, &inputs, &mut outputs);
        (self.shares.iter().map(|share| share.output))
            .find(|&output| !(outputs[output].re + outputs[output].eps).is_finite())
    }
}

/// A program being written.
pub(super) struct Assembly<'a> {
    pub guess: Vec<f64>,
    pub variables: Vec<RangeInclusive<f64>>,
    /// The linear part and the range of each row.
    rows: Vec<(Affine, RangeInclusive<f64>)>,
    pub elements: Vec<Element<'a>>,
    /// The objective gains half of this times the squared distance from the guess.
    damping: f64,
}

impl<'a> Assembly<'a> {
    pub fn new(damping: f64) -> Self {
        Self {
            damping,
            guess: Vec::new(),
            variables: Vec::new(),
            rows: vec![(Affine::default(), FREE)],
            elements: Vec::new(),
        }
    }

    /// A new unknown of about the size `scale`, or a constant if its range is one value.
    pub fn unknown(&mut self, guess: f64, range: &RangeInclusive<f64>, scale: f64) -> Affine {
        if range.start() == range.end() {
            return Affine {
                constant: *range.start(),
                terms: Vec::new(),
            };
        }
        self.guess.push(guess / scale);
        self.variables
            .push(range.start() / scale..=range.end() / scale);
        Affine {
            constant: 0.0,
            terms: vec![(self.guess.len() - 1, scale)],
        }
    }

    /// A new constraint, to which elements may add.
    pub fn row(&mut self, linear: Affine, range: RangeInclusive<f64>) -> usize {
        self.rows.push((linear, range));
        self.rows.len() - 1
    }

    /// The part of the objective that is due to damping.
    pub fn damping_cost(&self, x: &[f64]) -> f64 {
        let squares = x
            .iter()
            .zip(&self.guess)
            .map(|(x, guess)| (x - guess).powi(2));
        0.5 * self.damping * squares.sum::<f64>()
    }

    fn jacobian(&self, x: &[f64], add: &mut impl FnMut(usize, usize, f64)) {
        for (variable, (x, guess)) in x.iter().zip(&self.guess).enumerate() {
            add(OBJECTIVE, variable, self.damping * (x - guess));
        }
        for (row, (linear, _)) in self.rows.iter().enumerate() {
            for &(variable, factor) in &linear.terms {
                add(row, variable, factor);
            }
        }
        for element in &self.elements {
            element.jacobian(x, add);
        }
    }

    fn hessian(&self, x: &[f64], row_weights: &[f64], add: &mut impl FnMut(usize, usize, f64)) {
        for variable in 0..x.len() {
            add(variable, variable, row_weights[OBJECTIVE] * self.damping);
        }
        for element in &self.elements {
            element.hessian(x, row_weights, add);
        }
    }

    /// Finds the patterns, by walking through the terms of the derivatives at `x`.
    pub fn program(&'a self, x: &[f64]) -> Assembled<'a> {
        let (mut jacobian, mut hessian) = (Vec::new(), Vec::new());
        self.jacobian(x, &mut |row, column, _| {
            if row != OBJECTIVE {
                jacobian.push((row - 1, column));
            }
        });
        let weights = vec![0.0; self.rows.len()];
        self.hessian(x, &weights, &mut |row, column, _| {
            hessian.push((row, column))
        });
        Assembled {
            assembly: self,
            jacobian: Pattern::of(&jacobian),
            hessian: Pattern::of(&hessian),
        }
    }
}

/// The entries of a sparse matrix, and the entry to which each of its terms is added.
struct Pattern {
    entries: Vec<(usize, usize)>,
    slots: Vec<usize>,
}

impl Pattern {
    fn of(terms: &[(usize, usize)]) -> Self {
        let mut entries = terms.to_vec();
        entries.sort_unstable();
        entries.dedup();
        let slots = (terms.iter())
            .map(|term| entries.partition_point(|entry| entry < term))
            .collect();
        Self { entries, slots }
    }

    /// Clears `values`, and gives a function that adds each term in turn to its entry.
    fn adder(&self, values: &mut [f64]) -> impl FnMut(f64) {
        values.fill(0.0);
        let mut term = 0;
        move |value| {
            values[self.slots[term]] += value;
            term += 1;
        }
    }
}

pub(super) struct Assembled<'a> {
    assembly: &'a Assembly<'a>,
    jacobian: Pattern,
    hessian: Pattern,
}

impl Program for Assembled<'_> {
    fn variable_bounds(&self) -> Vec<RangeInclusive<f64>> {
        self.assembly.variables.clone()
    }

    fn constraint_bounds(&self) -> Vec<RangeInclusive<f64>> {
        self.assembly.rows[1..]
            .iter()
            .map(|row| row.1.clone())
            .collect()
    }

    fn jacobian_pattern(&self) -> Vec<(usize, usize)> {
        self.jacobian.entries.clone()
    }

    fn hessian_pattern(&self) -> Vec<(usize, usize)> {
        self.hessian.entries.clone()
    }

    fn values(&self, x: &[f64], constraints: &mut [f64]) -> f64 {
        let mut rows: Vec<f64> = self.assembly.rows.iter().map(|row| row.0.at(x)).collect();
        for element in &self.assembly.elements {
            let outputs = element.values(x);
            for share in &element.shares {
                rows[share.row] += share.weight * outputs[share.output];
            }
        }
        constraints.copy_from_slice(&rows[1..]);
        rows[OBJECTIVE] + self.assembly.damping_cost(x)
    }

    fn derivatives(&self, x: &[f64], gradient: &mut [f64], jacobian: &mut [f64]) {
        gradient.fill(0.0);
        let mut add = self.jacobian.adder(jacobian);
        self.assembly
            .jacobian(x, &mut |row, variable, value| match row {
                OBJECTIVE => gradient[variable] += value,
                _ => add(value),
            });
    }

    fn hessian(&self, x: &[f64], weight: f64, multipliers: &[f64], hessian: &mut [f64]) {
        let row_weights = [&[weight], multipliers].concat();
        let mut add = self.hessian.adder(hessian);
        self.assembly
            .hessian(x, &row_weights, &mut |_, _, value| add(value));
    }
}
