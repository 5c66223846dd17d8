//! A small craft from Earth orbit to lunar orbit on low thrust.

use crate::scenario::{Preset, Reader, presets};

pub(crate) const KINDS: &[(&str, Reader)] = &[];
pub(crate) const PRESETS: &[Preset] = presets![];
