//! Station keeping at the Lagrange points.

use super::Check;

pub const CHECKS: &[(&str, Check)] = &[];
