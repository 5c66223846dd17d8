//! GTOC8: three spacecraft that observe radio sources along the normal of their triangle.

use super::Check;

pub const CHECKS: &[(&str, Check)] = &[];
