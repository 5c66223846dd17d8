//! Launcher ascent.

use crate::scenario::{Preset, Reader, presets};

pub(crate) const KINDS: &[(&str, Reader)] = &[];
pub(crate) const PRESETS: &[Preset] = presets![];
