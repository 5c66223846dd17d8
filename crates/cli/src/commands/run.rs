//! `run` and `replay`.

use std::path::PathBuf;

use anyhow::Result;
use indicatif::ProgressBar;
use periapse_missions::internal::{REPORT_FILE, RESULT_FILE};
use periapse_missions::{Error, RunOptions, RunResult};
use periapse_optim::cluster::Cluster;

use crate::arguments::{InputFiles, MissionArguments, Output, count, number};
use crate::console::Unsolved;
use crate::signals;

const CHECKPOINT: &str = "checkpoint.bin";

#[derive(clap::Args)]
pub struct Run {
    #[command(flatten)]
    mission: MissionArguments,
    /// The seed of the search, which fixes its result
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
    /// Threads to use; the default is one a core
    #[arg(long, value_name = "N")]
    threads: Option<usize>,
    /// Stop after this many evaluations
    #[arg(long, value_name = "N", value_parser = count)]
    max_evals: Option<u64>,
    /// Stop after this many seconds; with --target, the scenario's own budget no longer applies
    #[arg(long, value_name = "S", value_parser = number, allow_hyphen_values = true)]
    max_seconds: Option<f64>,
    /// Stop once the objective matches or betters this
    #[arg(long, value_name = "F", value_parser = number, allow_hyphen_values = true)]
    target: Option<f64>,
    /// Carry on from the checkpoint in the folder of --out
    #[arg(long, requires = "out", conflicts_with = "overwrite")]
    resume: bool,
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
        // A resume replaces the result of its own search, which its checkpoint vouches for.
        let has_checkpoint = self
            .output
            .out
            .as_ref()
            .is_some_and(|out| out.join(CHECKPOINT).exists());
        let protected: &[&str] = if self.resume && has_checkpoint {
            &[]
        } else {
            &[RESULT_FILE, CHECKPOINT, REPORT_FILE]
        };
        let remedy = "carry on from a checkpoint with --resume, or start afresh with --overwrite";
        let folder = self.output.folder(protected, remedy)?;

        let interrupted = signals::catch()?;
        let mut options = RunOptions::default()
            .seed(self.seed)
            .interrupt(&interrupted);
        options = self
            .max_evals
            .into_iter()
            .fold(options, RunOptions::max_evaluations);
        options = self
            .max_seconds
            .into_iter()
            .fold(options, RunOptions::max_seconds);
        options = self.target.into_iter().fold(options, RunOptions::target);
        options = self.threads.into_iter().fold(options, RunOptions::threads);
        options = cluster.into_iter().fold(options, RunOptions::cluster);
        if let Some(folder) = &folder {
            options = options
                .checkpoint(folder.path_of(CHECKPOINT))
                .resume(self.resume);
        }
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
