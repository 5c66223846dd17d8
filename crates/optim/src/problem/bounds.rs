//! The box of a problem.

use serde::Serialize;

use crate::error::{Error, within};

const MAX_VARIABLES: usize = 1_000_000;
/// Above 2^53 an `f64` no longer holds every whole number.
const MAX_INTEGER: f64 = (1u64 << 53) as f64;

/// A lower and an upper bound for each variable, and which variables are whole numbers.
///
/// Bounds are finite and in order. Equal bounds fix a variable.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Bounds {
    lower: Vec<f64>,
    upper: Vec<f64>,
    integer: Vec<bool>,
}

impl Bounds {
    /// A box from one `(lower, upper)` pair a variable.
    ///
    /// # Errors
    /// If there is no variable, or a pair is reversed, NaN or infinite.
    pub fn new(ranges: impl IntoIterator<Item = (f64, f64)>) -> Result<Self, Error> {
        let (lower, upper): (Vec<_>, Vec<_>) = ranges.into_iter().take(MAX_VARIABLES + 1).unzip();
        within("the number of variables", lower.len(), 1..=MAX_VARIABLES)?;
        let integer = vec![false; lower.len()];
        let bounds = Self {
            lower,
            upper,
            integer,
        };
        for (variable, (lower, upper)) in bounds.lower.iter().zip(&bounds.upper).enumerate() {
            if !(lower.is_finite() && upper.is_finite()) {
                return Err(bounds.fault(variable, "both must be finite"));
            }
            if lower > upper {
                return Err(bounds.fault(variable, "the lower must not be above the upper"));
            }
        }
        Ok(bounds)
    }

    /// The same range for each of `dimension` variables.
    ///
    /// # Errors
    /// As [`Bounds::new`].
    pub fn cube(dimension: usize, lower: f64, upper: f64) -> Result<Self, Error> {
        Self::new(std::iter::repeat_n((lower, upper), dimension))
    }

    /// Restricts the listed variables to whole numbers, drawing their bounds in to whole numbers.
    ///
    /// # Errors
    /// If an index is out of range or a variable's range holds no whole number.
    pub fn integers(mut self, variables: impl IntoIterator<Item = usize>) -> Result<Self, Error> {
        for variable in variables {
            within(
                "the index of an integer variable",
                variable,
                0..=self.dimension() - 1,
            )?;
            let (lower, upper) = (self.lower[variable].ceil(), self.upper[variable].floor());
            if lower > upper {
                return Err(self.fault(
                    variable,
                    "an integer variable needs a whole number in its range",
                ));
            }
            if lower < -MAX_INTEGER || upper > MAX_INTEGER {
                return Err(self.fault(variable, "an integer variable must stay within ±2^53"));
            }
            (self.lower[variable], self.upper[variable]) = (lower, upper);
            self.integer[variable] = true;
        }
        Ok(self)
    }

    /// The number of variables.
    pub fn dimension(&self) -> usize {
        self.lower.len()
    }

    /// The lower bounds.
    pub fn lower(&self) -> &[f64] {
        &self.lower
    }

    /// The upper bounds.
    pub fn upper(&self) -> &[f64] {
        &self.upper
    }

    /// Whether a variable takes only whole numbers.
    pub fn is_integer(&self, variable: usize) -> bool {
        self.integer.get(variable) == Some(&true)
    }

    /// Checks that `x` has one value a variable and lies in the box.
    ///
    /// # Errors
    /// Names the first variable that is out of range, or fractional where it must be whole.
    pub fn check(&self, x: &[f64]) -> Result<(), Error> {
        if x.len() != self.dimension() {
            let rule = format!("the problem has {} variables", self.dimension());
            return Err(Error::setting("the length of the point", x.len(), rule));
        }
        for (variable, &value) in x.iter().enumerate() {
            let (lower, upper) = (self.lower[variable], self.upper[variable]);
            let rule = if !(lower..=upper).contains(&value) {
                format!("it must be within its bounds, {lower} to {upper}")
            } else if self.integer[variable] && value.fract() != 0.0 {
                "it must be a whole number".to_owned()
            } else {
                continue;
            };
            return Err(Error::setting(
                format!("variable {variable} of the point"),
                value,
                rule,
            ));
        }
        Ok(())
    }

    fn fault(&self, variable: usize, rule: &'static str) -> Error {
        let (lower, upper) = (self.lower[variable], self.upper[variable]);
        Error::Bounds {
            variable,
            lower,
            upper,
            rule,
        }
    }
}
