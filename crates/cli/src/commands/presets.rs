//! `list` and `show`.

use anyhow::Result;
use periapse_missions::Scenario;

pub fn list() -> Result<()> {
    let presets = Scenario::presets().collect::<Result<Vec<_>, _>>()?;
    let width = presets
        .iter()
        .map(|preset| preset.name().len())
        .max()
        .unwrap_or(0);
    let line = |preset: &Scenario| format!("{:width$}  {}\n", preset.name(), preset.description());
    crate::console::print(&presets.iter().map(line).collect::<String>())
}

pub fn show(preset: &str) -> Result<()> {
    crate::console::print(Scenario::preset(preset)?.source())
}
