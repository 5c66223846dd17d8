//! The bounds and patterns of a program, and the checks of input.

use std::ops::RangeInclusive;

use super::Program;
use crate::error::{Error, within};

/// All of a program that does not depend on the point.
#[derive(Clone)]
pub(super) struct Shape {
    pub variables: Vec<RangeInclusive<f64>>,
    pub constraints: Vec<RangeInclusive<f64>>,
    pub jacobian: Vec<(usize, usize)>,
    pub hessian: Vec<(usize, usize)>,
}

impl Shape {
    pub(super) fn of(program: &dyn Program) -> Result<Self, Error> {
        let shape = Self {
            variables: program.variable_bounds(),
            constraints: program.constraint_bounds(),
            jacobian: program.jacobian_pattern(),
            hessian: program.hessian_pattern(),
        };
        let (variables, constraints) = (shape.variables.len(), shape.constraints.len());
        within("the number of variables", variables, 1..=100_000_000)?;
        let entries = shape.jacobian.len() + shape.hessian.len();
        within(
            "the number of entries in the patterns",
            entries,
            0..=1_000_000_000,
        )?;
        check_ranges("variable", &shape.variables)?;
        check_ranges("constraint", &shape.constraints)?;
        if let Some(entry) =
            (shape.jacobian.iter()).find(|e| e.0 >= constraints || e.1 >= variables)
        {
            let rule = format!("there are {constraints} constraints and {variables} variables");
            return Err(Error::setting(
                "an entry of the Jacobian",
                format!("{entry:?}"),
                rule,
            ));
        }
        if let Some(entry) = shape.hessian.iter().find(|e| e.0 >= variables || e.1 > e.0) {
            let rule = format!("it must be in the lower triangle of {variables} rows");
            return Err(Error::setting(
                "an entry of the Hessian",
                format!("{entry:?}"),
                rule,
            ));
        }
        Ok(shape)
    }

    pub(super) fn check_start(&self, program: &dyn Program, start: &[f64]) -> Result<(), Error> {
        let mut constraints = vec![0.0; self.constraints.len()];
        let objective = program.values(start, &mut constraints);
        check_finite("the objective at the guess", &[objective])?;
        check_finite("a constraint at the guess", &constraints)?;
        let (mut gradient, mut jacobian) = (vec![0.0; start.len()], vec![0.0; self.jacobian.len()]);
        program.derivatives(start, &mut gradient, &mut jacobian);
        check_finite("the gradient at the guess", &gradient)?;
        check_finite("the Jacobian at the guess", &jacobian)
    }
}

pub(crate) fn check_range(name: &str, range: &RangeInclusive<f64>) -> Result<(), Error> {
    if range.is_empty() || *range.start() == f64::INFINITY || *range.end() == f64::NEG_INFINITY {
        let name = format!("the range of {name}");
        return Err(Error::setting(
            name,
            format!("{range:?}"),
            "it must hold a finite number",
        ));
    }
    Ok(())
}

pub(crate) fn check_ranges(name: &str, ranges: &[RangeInclusive<f64>]) -> Result<(), Error> {
    (ranges.iter().enumerate())
        .try_for_each(|(index, range)| check_range(&format!("{name} {index}"), range))
}

pub(crate) fn check_count(name: &str, count: usize, expected: usize) -> Result<(), Error> {
    if count == expected {
        return Ok(());
    }
    Err(Error::setting(
        name,
        count,
        format!("it must be {expected}"),
    ))
}

pub(crate) fn check_finite(name: &str, values: &[f64]) -> Result<(), Error> {
    match values.iter().find(|value| !value.is_finite()) {
        Some(value) => Err(Error::setting(name, value, "it must be finite")),
        None => Ok(()),
    }
}
