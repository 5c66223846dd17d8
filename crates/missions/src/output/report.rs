//! One solution in the mission's own terms: its text, fields, figures and files.

use periapse_astro_core::ephemeris::Oem;
use serde::{Deserialize, Serialize};
use serde_json::{Map, Value};

use super::figure::{Axis, Front, Plot, Scene};

/// One verified, or failed, solution in the mission's own terms.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Report {
    #[serde(skip)]
    pub(crate) objective: f64,
    /// Each reason why the solution cannot be flown as planned.
    pub failures: Vec<String>,
    /// The mission's own fields of `result.json`.
    #[serde(flatten)]
    pub fields: Map<String, Value>,
    /// A table for a person to read. It is not stored.
    #[serde(skip)]
    pub summary: String,
    /// The name and text of each of the mission's own files. They are not stored.
    #[serde(skip)]
    pub files: Vec<(String, String)>,
    /// The name and unit of each objective. They are not stored.
    #[serde(skip)]
    pub objectives: Vec<Axis>,
    /// Its charts. They are not stored.
    #[serde(skip)]
    pub plots: Vec<Plot>,
    /// Charts of the search: the best so far, then each island's generations. They are not stored.
    #[serde(skip)]
    pub search_plots: Vec<Plot>,
    /// Its Pareto front or ranking, to be drawn. It is not stored.
    #[serde(skip)]
    pub front: Option<Front>,
    /// Its trajectory, to be drawn in three dimensions. It is not stored.
    #[serde(skip)]
    pub scene: Option<Scene>,
    /// The stem of a file, and the inertial trajectory to write in it. They are not stored.
    #[serde(skip)]
    pub ephemerides: Vec<(String, Oem)>,
}

impl Report {
    /// A report with nothing to show yet. The solution is verified if there are no `failures`.
    pub fn new(objective: f64, failures: Vec<String>) -> Self {
        Self {
            objective,
            failures,
            ..Self::default()
        }
    }

    /// Sets one of the mission's own fields of `result.json`. Name it with its unit, and not as a
    /// field of [`RunResult`](crate::RunResult).
    pub fn set(&mut self, name: &str, value: impl Into<Value>) {
        self.fields.insert(name.to_owned(), value.into());
    }

    /// Names an objective, for the figures. Call it once for each, in order.
    pub fn name_objective(&mut self, name: &str, unit: &str) {
        self.objectives.push(Axis::new([name, unit]));
    }

    pub(crate) fn add_file(&mut self, name: &str, text: String) {
        self.files.push((name.to_owned(), text));
    }

    pub(crate) fn add_oem(&mut self, stem: &str, oem: Oem) {
        self.ephemerides.push((stem.to_owned(), oem));
    }
}

/// A point of a Pareto front.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct FrontPoint {
    /// Its objectives.
    pub objectives: Vec<f64>,
    /// Its decision vector.
    pub x: Vec<f64>,
}

/// Adds each warning that is not there yet.
pub(crate) fn add_new(warnings: &mut Vec<String>, more: impl IntoIterator<Item = String>) {
    for warning in more {
        if !warnings.contains(&warning) {
            warnings.push(warning);
        }
    }
}
