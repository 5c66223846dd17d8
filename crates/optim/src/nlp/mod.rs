//! Smooth, sparse nonlinear programs, solved by an interior-point method.
//!
//! Implement [`Program`] and hand it to a [`Solver`]. For optimal control,
//! [`control`](crate::control) writes the program and its derivatives for you.
//!
//! The solver is the `pounce-rs` crate, which follows IPOPT and is licensed under EPL-2.0.

mod bridge;
mod line;
mod pounce;
mod program;
pub(crate) mod shape;
mod status;

pub use program::{FREE, Program};
pub use status::{Iteration, Status};

use std::ops::RangeInclusive;

use self::pounce::Settings;
use self::shape::{Shape, check_count, check_finite};
use crate::error::{Error, within};
use crate::setters::setters;

/// The last point of a solve. It is an optimum only if [`Status::is_solved`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Solution {
    /// How the solve ended.
    pub status: Status,
    /// The variables, within their bounds.
    pub x: Vec<f64>,
    /// The objective there.
    pub objective: f64,
    /// The largest violation of a constraint there.
    pub violation: f64,
    /// The iterations taken.
    pub iterations: usize,
}

/// A primal-dual interior-point solver with a filter line search.
#[derive(Clone, Copy)]
pub struct Solver<'a> {
    tolerance: f64,
    max_iterations: usize,
    pub(crate) barrier: f64,
    stop_when: Option<&'a dyn Fn(&Iteration) -> bool>,
}

impl Default for Solver<'_> {
    fn default() -> Self {
        Self {
            tolerance: 1e-8,
            max_iterations: 1000,
            barrier: 0.1,
            stop_when: None,
        }
    }
}

impl<'a> Solver<'a> {
    setters! {
        /// The error allowed in the constraints and the conditions of optimality. Default: 10⁻⁸.
        tolerance: f64,
        /// The most iterations of one solve. Default: 1000.
        max_iterations: usize,
        /// The first barrier parameter. The default, 0.1, suits a poor guess; a small one keeps the
        /// solver near a good guess.
        barrier: f64,
        /// Called at each iteration, on the caller's thread. The solve ends when it returns true.
        stop_when: &'a dyn Fn(&Iteration) -> bool,
    }

    /// Seeks a local optimum from `guess`, which is first moved inside the bounds.
    ///
    /// # Errors
    /// If a setting, a bound, a pattern or the guess is unusable. A solve that does not converge
    /// is not an error: see [`Solution::status`].
    pub fn solve(&self, program: &dyn Program, guess: &[f64]) -> Result<Solution, Error> {
        self.check()?;
        let shape = Shape::of(program)?;
        check_count(
            "the number of values in the guess",
            guess.len(),
            shape.variables.len(),
        )?;
        check_finite("a value of the guess", guess)?;
        let start = self.interior(guess, &shape.variables);
        shape.check_start(program, &start)?;

        let settings = Settings {
            tolerance: self.tolerance,
            max_iterations: self.max_iterations,
            barrier: self.barrier,
            margin: self.margin(),
        };
        let ending = bridge::serve(program, &shape, settings, self.stop_when, &start);
        let x: Vec<f64> = (ending.x.iter().zip(&shape.variables))
            .map(|(&x, range)| clamp(x, range))
            .collect();
        let mut constraints = vec![0.0; shape.constraints.len()];
        let objective = program.values(&x, &mut constraints);
        let violation = (constraints.iter().zip(&shape.constraints))
            .map(|(&value, range)| (value - clamp(value, range)).abs())
            .fold(0.0, worst);
        Ok(Solution {
            status: ending.status,
            x,
            objective,
            violation,
            iterations: ending.iterations,
        })
    }

    pub(crate) fn check(&self) -> Result<(), Error> {
        within("the tolerance", self.tolerance, 1e-14..=1e-2)?;
        within("the iteration limit", self.max_iterations, 1..=1_000_000)?;
        within("the first barrier parameter", self.barrier, 1e-12..=1e4)
    }

    /// How far inside its bounds a variable starts.
    fn margin(&self) -> f64 {
        self.barrier.min(1e-2)
    }

    /// The point at which a solve from `guess` starts.
    pub(crate) fn interior(&self, guess: &[f64], bounds: &[RangeInclusive<f64>]) -> Vec<f64> {
        let inside = |(&x, range): (&f64, &RangeInclusive<f64>)| {
            let margin = self.margin() * (range.end() - range.start()).min(1.0);
            x.max(range.start() + margin).min(range.end() - margin)
        };
        guess.iter().zip(bounds).map(inside).collect()
    }
}

/// The nearest value in a range that has been checked.
pub(crate) fn clamp(value: f64, range: &RangeInclusive<f64>) -> f64 {
    value.clamp(*range.start(), *range.end())
}

/// The larger of two errors, of which NaN counts as infinite.
pub(crate) fn worst(so_far: f64, error: f64) -> f64 {
    if error.is_nan() {
        f64::INFINITY
    } else {
        so_far.max(error)
    }
}
