//! Arguments that several commands take.

use std::path::{Path, PathBuf};
use std::sync::atomic::AtomicBool;

use anyhow::{Result, anyhow, bail};
use periapse_astro_core::internal::text;
use periapse_astro_core::{Epoch, time};
use periapse_missions::{Inputs, Mission, RunOptions, RunResult, Scenario};

use crate::repeat;
use periapse_missions::internal::Folder;

pub const CHECKPOINT: &str = "checkpoint.bin";

/// A scenario and the files that it uses.
#[derive(clap::Args)]
pub struct MissionArguments {
    /// A preset's name, or a scenario file
    #[arg(value_name = "PRESET|FILE.toml")]
    scenario: String,
    #[command(flatten)]
    inputs: InputFiles,
}

/// Files that bodies are taken from.
#[derive(clap::Args)]
pub struct BodyFiles {
    /// An SPK kernel to take planets and other bodies from; repeat it for more, and the later wins
    #[arg(long = "kernel", value_name = "FILE.bsp")]
    kernels: Vec<PathBuf>,
    /// A Horizons, small-body database, MPC or OEM file, whose bodies can then be named; repeat it
    /// for more
    #[arg(long, value_name = "FILE")]
    bodies: Vec<PathBuf>,
}

impl BodyFiles {
    pub fn inputs(&self) -> Inputs {
        inputs(&self.kernels, &self.bodies)
    }

    pub fn flags(&self) -> String {
        repeat::file_flags(&self.kernels, &self.bodies)
    }
}

fn inputs(kernels: &[PathBuf], bodies: &[PathBuf]) -> Inputs {
    let inputs = kernels.iter().fold(Inputs::default(), Inputs::kernel);
    bodies.iter().fold(inputs, Inputs::bodies)
}

/// Files that a scenario uses but does not name.
#[derive(clap::Args)]
pub struct InputFiles {
    #[command(flatten)]
    files: BodyFiles,
    /// JPL's catalogue of radio sources for GTOC8, in place of a generated one
    #[arg(long, value_name = "FILE")]
    sources: Option<PathBuf>,
}

impl InputFiles {
    /// Of each kind, those given, and otherwise those of a `stored` result.
    pub fn or_those_of(&self, stored: Option<&RunResult>) -> Inputs {
        let BodyFiles { kernels, bodies } = &self.files;
        let kernels = (stored.filter(|_| kernels.is_empty())).map_or(kernels, |it| &it.kernels);
        let bodies = (stored.filter(|_| bodies.is_empty())).map_or(bodies, |it| &it.bodies);
        let sources = (self.sources.as_ref()).or(stored.and_then(|it| it.sources.as_ref()));
        sources
            .into_iter()
            .fold(inputs(kernels, bodies), Inputs::sources)
    }
}

impl MissionArguments {
    /// The preset's name or the file's path, as it was given.
    pub fn scenario(&self) -> &str {
        &self.scenario
    }

    pub fn load(&self) -> Result<Mission> {
        let (scenario, inputs) = self.read()?;
        Ok(scenario.mission(&inputs)?)
    }

    pub fn read(&self) -> Result<(Scenario, Inputs)> {
        // A preset wins over a file of its name, such as the folder of an earlier run.
        let path = Path::new(&self.scenario);
        let names_a_file = path.is_file() || self.scenario.contains(['.', '/', '\\']);
        let scenario = match Scenario::preset(&self.scenario) {
            Err(_) if names_a_file => Scenario::load(path),
            preset => preset,
        };
        Ok((scenario?, self.inputs.or_those_of(None)))
    }
}

/// How a search is run.
#[derive(clap::Args)]
pub struct SearchArguments {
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
}

impl SearchArguments {
    /// As [`Output::folder`]. A resume replaces the result of its own search, which its checkpoint
    /// vouches for.
    pub fn folder(&self, output: &Output, protected: &[&str]) -> Result<Option<Folder>> {
        let has_checkpoint = (output.out.as_ref()).is_some_and(|out| out.join(CHECKPOINT).exists());
        let protected = if self.resume && has_checkpoint {
            &[]
        } else {
            protected
        };
        let remedy = "carry on from a checkpoint with --resume, or start afresh with --overwrite";
        output.folder(protected, remedy)
    }

    pub fn options<'a>(
        &self,
        interrupt: &'a AtomicBool,
        folder: Option<&Folder>,
    ) -> RunOptions<'a> {
        let mut options = RunOptions::default().seed(self.seed).interrupt(interrupt);
        options = (self.max_evals.into_iter()).fold(options, RunOptions::max_evaluations);
        options = (self.max_seconds.into_iter()).fold(options, RunOptions::max_seconds);
        options = self.target.into_iter().fold(options, RunOptions::target);
        options = self.threads.into_iter().fold(options, RunOptions::threads);
        match folder {
            Some(folder) => (options.checkpoint(folder.path_of(CHECKPOINT))).resume(self.resume),
            None => options,
        }
    }
}

/// Where the answer goes.
#[derive(clap::Args)]
pub struct Output {
    /// The folder for the result's files; without it, nothing is written
    #[arg(long, value_name = "DIR")]
    pub out: Option<PathBuf>,
    /// Replace an earlier result in that folder
    #[arg(long, requires = "out")]
    overwrite: bool,
    /// Print one JSON object
    #[arg(long)]
    pub json: bool,
}

impl Output {
    /// The folder, if one was asked for, ready to be written to. Without `--overwrite` it is refused
    /// if it holds one of the `protected` files.
    pub fn folder(&self, protected: &[&str], remedy: &str) -> Result<Option<Folder>> {
        let Some(path) = &self.out else {
            return Ok(None);
        };
        if let Some(name) = protected
            .iter()
            .find(|name| !self.overwrite && path.join(name).exists())
        {
            bail!("{} already holds {name}: {remedy}", path.display());
        }
        let refused = |cause| anyhow!("cannot write to the folder {}: {cause}", path.display());
        Folder::prepare(path).map(Some).map_err(refused)
    }
}

pub fn date(text: &str) -> Result<Epoch, String> {
    time::parse_date(text).map_err(|cause| cause.to_string())
}

pub fn number(text: &str) -> Result<f64, String> {
    text::number(text).ok_or_else(|| format!("`{text}` is not a finite number"))
}

/// `N` numbers with commas between them.
pub fn numbers<const N: usize>(text: &str) -> Result<[f64; N], String> {
    let values: Vec<f64> = text.split(',').map(number).collect::<Result<_, _>>()?;
    let found = values.len();
    (values.try_into())
        .map_err(|_| format!("give {N} numbers with commas between them, not {found}"))
}

/// A whole number, which may be written as `1e6` or `1_000_000`.
pub fn count(text: &str) -> Result<u64, String> {
    let digits = text.replace('_', "");
    let whole = |value: &f64| value.fract() == 0.0 && (0.0..1e19).contains(value);
    (digits.parse().ok())
        .or_else(|| {
            text::number(&digits)
                .filter(whole)
                .map(|value| value as u64)
        })
        .ok_or_else(|| format!("`{text}` is not a whole number of zero or more"))
}

/// Two values with `..` between them.
pub fn ends<T>(text: &str, parse: fn(&str) -> Result<T, String>) -> Result<(T, T), String> {
    let (first, last) = text
        .split_once("..")
        .ok_or("give both ends, with `..` between them")?;
    Ok((parse(first)?, parse(last)?))
}
