//! Launcher ascent.

use super::Check;

pub const CHECKS: &[(&str, Check)] = &[];
