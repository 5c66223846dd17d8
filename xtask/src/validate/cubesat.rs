//! A small craft from Earth orbit to lunar orbit on low thrust.

use super::Check;

pub const CHECKS: &[(&str, Check)] = &[];
