//! `eval`.

use std::path::PathBuf;

use anyhow::{Result, anyhow, bail};
use periapse_astro_core::text;

use crate::arguments::MissionArguments;
use crate::points;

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
        let file = self.points.display();
        let dimension = mission.problem().bounds().dimension();
        let points = points::parse(&text::read(&self.points)?, dimension)
            .map_err(|(line, message)| anyhow!("{file}:{line}: {message}"))?;
        let (mut lines, mut failures) = (String::new(), Vec::new());
        for (line, x) in &points {
            // A point with no objective keeps its line, so that the others stay in step.
            let objective = mission.objective(x).unwrap_or_else(|cause| {
                failures.push(format!("{file}:{line}: {cause}"));
                f64::INFINITY
            });
            lines += &format!("{objective:?}\n");
        }
        crate::print(&lines)?;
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
