//! GTOC8: three spacecraft that observe radio sources along the normal of their triangle.

mod plan;
mod rules;

use crate::scenario::{Preset, Reader, presets};

pub(crate) const KINDS: &[(&str, Reader)] = &[];
pub(crate) const PRESETS: &[Preset] = presets![];
