//! The stored result of a run.

use std::path::{Path, PathBuf};

use periapse_astro_core::internal::text;
use periapse_optim::internal::whole_file;
use serde::{Deserialize, Serialize};

use crate::output::convergence::Convergence;
use crate::{Error, FrontPoint, Report, Result, Scenario, StopRules};

/// The version of `result.json` that is written.
pub(crate) const FORMAT_VERSION: u32 = 1;

/// The fields that [`RunResult`] writes, beside a report's own.
#[rustfmt::skip]
pub(super) const OWN_FIELDS: [&str; 18] = [
    "format_version", "objective", "x", "evaluations", "seconds", "verified", "seed", "stopped_by",
    "stop_rules", "scenario", "kernel", "kernels", "bodies", "sources", "front", "warnings",
    "failures", "convergence",
];

/// The outcome of a run: `result.json`.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct RunResult {
    pub(crate) format_version: u32,
    /// The figure of merit, in the mission's own terms.
    pub objective: f64,
    /// The decision vector.
    pub x: Vec<f64>,
    /// Evaluations spent, those before a resume included.
    pub evaluations: u64,
    /// Wall-clock time of the search.
    pub seconds: f64,
    /// Whether the solution was flown again and kept every limit.
    pub verified: bool,
    /// The seed of the search.
    pub seed: u64,
    /// What ended the search.
    pub stopped_by: String,
    /// The limits that took the place of the scenario's.
    #[serde(default)]
    pub stop_rules: StopRules,
    /// The scenario, with its whole text.
    pub scenario: Scenario,
    /// The last of [`Self::kernels`].
    pub kernel: Option<PathBuf>,
    /// The SPK kernels that were used, in order.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub kernels: Vec<PathBuf>,
    /// The body files that were used, in order.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub bodies: Vec<PathBuf>,
    /// The catalogue of radio sources that was used.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub sources: Option<PathBuf>,
    /// Each verified point of the Pareto front, or of the ranking of a sequence search.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub front: Vec<FrontPoint>,
    /// What went wrong without spoiling the result.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub warnings: Vec<String>,
    /// The solution.
    #[serde(flatten)]
    pub report: Report,
    #[serde(default, skip_serializing_if = "Convergence::is_empty")]
    pub(crate) convergence: Convergence,
}

impl RunResult {
    /// Of no search, and yet to be verified.
    pub(crate) fn unflown(scenario: &Scenario, x: Vec<f64>) -> Self {
        Self {
            format_version: FORMAT_VERSION,
            objective: f64::NAN,
            x,
            evaluations: 0,
            seconds: 0.0,
            verified: false,
            seed: 0,
            stopped_by: "no search: the point was given".to_owned(),
            stop_rules: StopRules::default(),
            scenario: scenario.clone(),
            kernel: None,
            kernels: Vec::new(),
            bodies: Vec::new(),
            sources: None,
            front: Vec::new(),
            warnings: Vec::new(),
            report: Report::default(),
            convergence: Convergence::default(),
        }
    }

    /// The text of `result.json`: indented, but with each array of numbers on one line.
    pub fn to_json(&self) -> Result<String> {
        let pretty = serde_json::to_string_pretty(self).map_err(|cause| Error::Input {
            origin: self.scenario.name().to_owned(),
            line: None,
            message: format!("the result cannot be stored: {cause}"),
        })?;
        let (mut text, mut in_numbers) = (String::new(), false);
        for line in pretty.lines() {
            let item = line.trim_start();
            let is_number = item.starts_with(|c: char| c.is_ascii_digit() || "-n".contains(c));
            if is_number || in_numbers && item.starts_with(']') {
                text.pop();
                text += if text.ends_with(',') { " " } else { "" };
                text += item;
            } else {
                text += line;
            }
            text.push('\n');
            in_numbers = is_number;
        }
        Ok(text)
    }

    /// Writes [`Self::to_json`] to `path`, whole or not at all, in place of any file there.
    ///
    /// # Errors
    /// If the file cannot be written.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<()> {
        let path = path.as_ref();
        whole_file::write(path, self.to_json()?.as_bytes()).map_err(|source| Error::Write {
            path: path.to_owned(),
            source,
        })
    }

    /// Reads a `result.json` of this or any earlier version.
    ///
    /// # Errors
    /// If the file cannot be read, is damaged, or is of a later format.
    pub fn load(path: impl AsRef<Path>) -> Result<Self> {
        #[derive(Deserialize)]
        struct Header {
            format_version: u32,
        }
        let error = |message: String| Error::Input {
            origin: path.as_ref().display().to_string(),
            line: None,
            message,
        };
        let unreadable = |cause| error(format!("this is not a result file: {cause}"));
        let json = text::read(&path)?;
        let Header { format_version } = serde_json::from_str(&json).map_err(unreadable)?;
        crate::input::check_version(format_version, FORMAT_VERSION).map_err(error)?;
        let mut result: Self = serde_json::from_str(&json).map_err(unreadable)?;
        // A file may have only `kernel`.
        if result.kernels.is_empty() {
            result.kernels.extend(result.kernel.clone());
        }
        Ok(result)
    }
}
