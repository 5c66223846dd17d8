//! `eval`.

use std::path::{Path, PathBuf};

use anyhow::{Result, anyhow, bail};
use periapse_astro_core::Error;
use periapse_astro_core::internal::text::{self, Row, Table};

use crate::arguments::MissionArguments;

#[derive(clap::Args)]
pub struct Eval {
    #[command(flatten)]
    mission: MissionArguments,
    /// A table with the columns x0, x1, ...
    #[arg(long, value_name = "FILE.csv")]
    points: PathBuf,
}

impl Eval {
    pub fn execute(self) -> Result<()> {
        let mission = self.mission.load()?;
        crate::console::warn(mission.warnings());
        let file = self.points.display();
        let dimension = mission.problem().bounds().dimension();
        let points = read_points(&self.points, dimension)?;
        let (mut lines, mut failures) = (String::new(), Vec::new());
        for Row { line, values, .. } in &points {
            // A point with no objective keeps its line, so that the others stay in step.
            let objective = mission.objective(values).unwrap_or_else(|cause| {
                failures.push(format!("{file}:{line}: {cause}"));
                f64::INFINITY
            });
            lines += &format!("{objective:?}\n");
        }
        crate::console::print(&lines)?;
        if let Some(first) = failures.first() {
            bail!(
                "{first} ({} of {} points have no objective, and show `inf`)",
                failures.len(),
                points.len()
            );
        }
        Ok(())
    }
}

/// The columns `x0` to `x{dimension - 1}`. Others are passed over.
fn read_points(path: &Path, dimension: usize) -> Result<Vec<Row>> {
    let (file, content) = (path.display(), text::read(path)?);
    let Some(table) = Table::with_column(&content, "x0") else {
        bail!("{file}:1: no header row names the columns x0, x1, ...");
    };
    let names: Vec<_> = (0..dimension).map(|index| format!("x{index}")).collect();
    let fault = match names.iter().find(|name| !table.has(name)) {
        Some(name) => Some(format!("no column {name}")),
        None => (table.has(&format!("x{dimension}"))).then(|| format!("a column x{dimension}")),
    };
    if let Some(fault) = fault {
        let (line, last) = (table.header_line(), dimension - 1);
        bail!("{file}:{line}: there is {fault}, but this scenario has the variables x0 to x{last}");
    }
    table.rows(&names).map_err(|error| match error {
        Error::Line { line, reason } => anyhow!("{file}:{line}: {reason}"),
        other => other.into(),
    })
}
