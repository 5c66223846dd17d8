//! Targets in order of their missions' objectives.

use std::cmp::Ordering;
use std::fmt::Write;

use serde::{Deserialize, Serialize};
use serde_json::Value;

use crate::output::csv;
use crate::{Report, Result};

/// What [`rank`](crate::rank) gives.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Ranking {
    /// The best first, and those that failed last.
    pub rows: Vec<Ranked>,
    /// Whether every search was made. If not, a checkpoint can carry on.
    pub is_complete: bool,
    /// What is doubtful in the inputs.
    pub warnings: Vec<String>,
}

/// One target, with its best mission.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Ranked {
    /// Its place among the targets, from zero.
    pub index: usize,
    /// Its name.
    pub name: String,
    /// The mission's objective, unless it has none.
    pub objective: Option<f64>,
    /// Its decision vector.
    pub x: Vec<f64>,
    /// Each reason why the mission cannot be flown as planned.
    pub failures: Vec<String>,
    /// The name of each single number or text in its report, and that as JSON.
    fields: Vec<(String, String)>,
}

impl Ranked {
    pub(super) fn new(index: usize, name: &str, found: Result<(Vec<f64>, Report)>) -> Self {
        let failed =
            |error: crate::Error| (Vec::new(), Report::new(f64::NAN, vec![error.to_string()]));
        let (x, report) = found.unwrap_or_else(failed);
        let is_single = |(_, value): &(String, Value)| !(value.is_array() || value.is_object());
        let fields = report.fields.into_iter().filter(is_single);
        Self {
            index,
            name: name.to_owned(),
            objective: Some(report.objective).filter(|it| it.is_finite()),
            x,
            failures: report.failures,
            fields: fields.map(|(name, it)| (name, it.to_string())).collect(),
        }
    }

    /// The objective, if the mission was verified.
    pub fn verified_objective(&self) -> Option<f64> {
        self.objective.filter(|_| self.failures.is_empty())
    }

    /// A single number or text of its report, such as `launch_utc`; or null.
    pub fn field(&self, name: &str) -> Value {
        let found = self.fields.iter().find(|field| field.0 == name);
        (found.and_then(|field| serde_json::from_str(&field.1).ok())).unwrap_or_default()
    }

    /// The better is less.
    pub(super) fn order(&self, other: &Self, maximises: bool) -> Ordering {
        let sign = if maximises { -1.0 } else { 1.0 };
        let cost = |row: &Self| row.objective.map_or(f64::INFINITY, |it| sign * it);
        let has_failed = |row: &Self| row.verified_objective().is_none();
        (has_failed(self).cmp(&has_failed(other))).then(cost(self).total_cmp(&cost(other)))
    }
}

impl Ranking {
    /// A row for each target: its rank, name, objective, fields, any failure, and its vector.
    pub fn to_csv(&self) -> String {
        let fullest = self.rows.iter().max_by_key(|row| row.fields.len());
        let names: Vec<_> = fullest
            .iter()
            .flat_map(|row| &row.fields)
            .map(|it| &it.0)
            .collect();
        let variables = self.rows.iter().map(|row| row.x.len()).max().unwrap_or(0);
        let mut table = "rank,body,objective,verified".to_owned();
        names
            .iter()
            .for_each(|name| table += &format!(",{}", csv::text(name)));
        table += ",failures";
        (0..variables).for_each(|index| table += &format!(",x{index}"));
        let number = |value: Option<&f64>| value.map_or(String::new(), f64::to_string);
        for (rank, row) in (1..).zip(&self.rows) {
            let (name, objective) = (csv::text(&row.name), number(row.objective.as_ref()));
            let _ = write!(
                table,
                "\n{rank},{name},{objective},{}",
                row.failures.is_empty()
            );
            for name in &names {
                let _ = match row.field(name) {
                    Value::Null => write!(table, ","),
                    Value::String(text) => write!(table, ",{}", csv::text(&text)),
                    other => write!(table, ",{other}"),
                };
            }
            let _ = write!(table, ",{}", csv::text(&row.failures.join("; ")));
            (0..variables).for_each(|index| table += &format!(",{}", number(row.x.get(index))));
        }
        table + "\n"
    }
}
