//! `run` and `replay`.

use std::path::PathBuf;

use anyhow::Result;
use indicatif::ProgressBar;
use periapse_missions::internal::{REPORT_FILE, RESULT_FILE};
use periapse_missions::{Error, RunOptions, RunResult};
use periapse_optim::cluster::Cluster;

use crate::arguments::{CHECKPOINT, InputFiles, MissionArguments, Output, SearchArguments};
use crate::console::Unsolved;
use crate::signals;

#[derive(clap::Args)]
pub struct Run {
    #[command(flatten)]
    mission: MissionArguments,
    #[command(flatten)]
    search: SearchArguments,
    #[command(flatten)]
    output: Output,
}

#[derive(clap::Args)]
pub struct Replay {
    /// The result of an earlier run
    #[arg(value_name = "RESULT.json")]
    result: PathBuf,
    #[command(flatten)]
    inputs: InputFiles,
    #[command(flatten)]
    output: Output,
}

impl Run {
    pub fn execute(mut self, cluster: Option<&Cluster>) -> Result<()> {
        let is_silent = cluster.is_some_and(|cluster| cluster.rank() > 0);
        if is_silent {
            self.output.out = None;
        }
        let mission = self.mission.load()?;
        let folder = (self.search).folder(&self.output, &[RESULT_FILE, CHECKPOINT, REPORT_FILE])?;
        let interrupted = signals::catch()?;
        let options = self.search.options(&interrupted, folder.as_ref());
        let options = cluster.into_iter().fold(options, RunOptions::cluster);
        if is_silent {
            return Ok(mission.run(options).map(drop)?);
        }
        // Drawn on standard error, and only if that is a terminal.
        let spinner = ProgressBar::new_spinner();
        let result = mission.run(options.observer(|evaluations, best| {
            spinner.set_message(match best.is_finite() {
                true => format!("{evaluations} evaluations, best {best:.6}"),
                false => format!("{evaluations} evaluations, no solution yet"),
            });
        }));
        spinner.finish_and_clear();
        // They may be the cause of a failure. A result has them itself.
        if result.is_err() {
            crate::console::warn(mission.warnings());
        }
        let result = result.map_err(|error| match error {
            Error::Optim(periapse_optim::Error::NoFiniteValue { .. }) | Error::Point(_) => {
                anyhow::Error::from(Unsolved(error.to_string()))
            }
            other => other.into(),
        })?;
        self.output
            .deliver(&result, Some(self.mission.scenario()), folder)
    }
}

impl Replay {
    pub fn execute(self) -> Result<()> {
        let stored = RunResult::load(&self.result)?;
        let inputs = self.inputs.or_those_of(Some(&stored));
        let mission = stored.scenario.mission(&inputs)?;
        let folder = self
            .output
            .folder(&[RESULT_FILE, REPORT_FILE], "replace it with --overwrite")?;
        self.output.deliver(&mission.replay(stored)?, None, folder)
    }
}
