//! Argument checks that give [`Error::Invalid`], for this crate and those built on it.
//!
//! # Errors
//! Each fails when the condition that it names does not hold. [`count`] gives [`Error::Length`].

use nalgebra::Vector3;

use crate::{Error, Result};

/// `value` if `holds`; otherwise an error saying that `name` must be `rule`.
#[inline]
pub fn that(holds: bool, name: &'static str, value: f64, rule: &'static str) -> Result<f64> {
    if holds {
        Ok(value)
    } else {
        Err(Error::Invalid { name, value, rule })
    }
}

/// `value` if it is finite.
#[inline]
pub fn finite(name: &'static str, value: f64) -> Result<f64> {
    that(value.is_finite(), name, value, "finite")
}

/// `value` if it is finite and above zero.
#[inline]
pub fn positive(name: &'static str, value: f64) -> Result<f64> {
    let holds = value > 0.0 && value.is_finite();
    that(holds, name, value, "positive and finite")
}

/// `value` if it is finite and not below zero.
#[inline]
pub fn non_negative(name: &'static str, value: f64) -> Result<f64> {
    let holds = value >= 0.0 && value.is_finite();
    that(holds, name, value, "zero or positive, and finite")
}

/// The length of `vector` if it is finite and above zero.
#[inline]
pub fn length(name: &'static str, vector: &Vector3<f64>) -> Result<f64> {
    positive(name, vector.norm())
}

/// Whether the slice `name`, of length `found`, has the length `expected`.
#[inline]
pub fn count(name: &'static str, found: usize, expected: usize) -> Result<()> {
    if found == expected {
        Ok(())
    } else {
        Err(Error::Length {
            name,
            found,
            expected,
        })
    }
}

/// `value`, the result of `operation`, if it is finite.
#[inline]
pub(crate) fn result(operation: &'static str, value: f64) -> Result<f64> {
    if value.is_finite() {
        Ok(value)
    } else {
        Err(Error::NotFinite { operation })
    }
}
