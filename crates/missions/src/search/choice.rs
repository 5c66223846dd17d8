//! One of several problems, as a problem.

use periapse_astro_core::check;
use periapse_optim::{Bounds, Outputs, Problem, Solution};

use crate::{Error, FrontPoint, Result};

/// The longest row of outputs that an option may have.
const MAX_OUTPUTS: usize = 16;

/// A decision vector is the number of an option, then that option's own vector, padded with zeros.
/// The options' inequalities, which may differ, are summed into one.
#[derive(Debug)]
pub(crate) struct Choice<P> {
    pub options: Vec<P>,
    objectives: usize,
    bounds: Bounds,
    /// For each option, the further variables that its own vector may have; or nothing. A vector
    /// that has them is longer by the most of these.
    pub further: Vec<usize>,
}

impl<P: Problem> Choice<P> {
    pub fn new(options: Vec<P>, objectives: usize) -> Result<Self> {
        let mut ranges = vec![(0.0, options.len() as f64 - 1.0)];
        for bounds in options.iter().map(P::bounds) {
            for (index, (&low, &high)) in bounds.lower().iter().zip(bounds.upper()).enumerate() {
                match ranges.get_mut(index + 1) {
                    Some(range) => *range = (low.min(range.0), high.max(range.1)),
                    None => ranges.push((low, high)),
                }
            }
        }
        let bounds = Bounds::new(ranges)?.integers([0])?;
        Ok(Self {
            options,
            objectives,
            bounds,
            further: Vec::new(),
        })
    }

    /// The option that the first number of `x` picks, and the numbers after it.
    pub fn pick<'x>(&self, x: &'x [f64]) -> Result<(&P, &'x [f64])> {
        let (&number, rest) = x.split_first().unwrap_or((&f64::NAN, x));
        let option = self
            .options
            .get(number as usize)
            .filter(|_| number >= 0.0 && number.fract() == 0.0);
        let rule = || {
            format!(
                "x0 is {number}, but must be a whole number below {}",
                self.options.len()
            )
        };
        Ok((option.ok_or_else(|| Error::Point(rule()))?, rest))
    }

    /// The option that `x` picks, and its own vector.
    pub fn split<'x>(&self, x: &'x [f64]) -> Result<(&P, &'x [f64])> {
        let is_wide = x.len() == self.wide_dimension();
        if !is_wide {
            check::count("x", x.len(), self.bounds.dimension())?;
        }
        let (option, rest) = self.pick(x)?;
        let further = self.further.get(x[0] as usize).filter(|_| is_wide);
        let own = option.bounds().dimension() + further.unwrap_or(&0);
        Ok((option, &rest[..own]))
    }

    pub fn wide_dimension(&self) -> usize {
        self.bounds.dimension() + self.further.iter().max().unwrap_or(&0)
    }

    /// The point of an option's `solution`, with any further variables.
    pub fn join(&self, option: usize, solution: &Solution) -> FrontPoint {
        let mut x = [&[option as f64][..], &solution.x].concat();
        x.resize(self.wide_dimension(), 0.0);
        FrontPoint {
            objectives: solution.objectives.clone(),
            x,
        }
    }
}

impl<P: Problem> Problem for Choice<P> {
    fn bounds(&self) -> &Bounds {
        &self.bounds
    }

    fn outputs(&self) -> Outputs {
        Outputs::default()
            .objectives(self.objectives)
            .inequalities(1)
    }

    fn evaluate(&self, x: &[f64], outputs: &mut [f64]) {
        let mut own = [f64::NAN; MAX_OUTPUTS];
        if let Ok((option, x)) = self.split(x) {
            let width = option.outputs().width();
            option.evaluate(x, &mut own[..width]);
            let excesses = own[self.objectives..width]
                .iter()
                .map(|&value| if value < 0.0 { 0.0 } else { value });
            own[self.objectives] = excesses.sum();
        }
        outputs
            .iter_mut()
            .zip(own)
            .for_each(|(output, value)| *output = value);
    }
}
