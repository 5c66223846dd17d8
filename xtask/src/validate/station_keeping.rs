//! Station keeping at the Earth-Moon Lagrange points.

use anyhow::{Context, Result, ensure};
use periapse_missions::{Inputs, RunOptions};

use super::Check;
use super::missions::solved;

pub const CHECKS: &[(&str, Check)] = &[("lagrange-control", |_| within_table_1())];

/// The errors at L1 to L5, in metres (Alonso Zotes 2011, Table 1).
const TABLE_1: [(&str, [f64; 5]); 2] = [
    ("PD", [2.0, 0.08, 12.0, 0.12, 0.12]),
    ("fuzzy PD", [0.4, 0.04, 2.5, 0.025, 0.025]),
];

fn within_table_1() -> Result<String> {
    let result = solved(
        "lagrange-control",
        &Inputs::default(),
        RunOptions::default(),
    )?;
    let rows = result.report.fields["table"]
        .as_array()
        .context("there is no table")?;
    let mut figures = Vec::new();
    for (controller, limits) in TABLE_1 {
        let own =
            (rows.iter()).filter(|row| row["controller"] == controller && row["sun"] == false);
        let errors: Vec<f64> = own
            .filter_map(|row| row["largest_error_m"].as_f64())
            .collect();
        let is_within = errors.len() == limits.len()
            && errors
                .iter()
                .zip(limits)
                .all(|(error, limit)| *error <= limit);
        figures.push(format!("{controller} {errors:.4?} m against {limits:?}"));
        ensure!(is_within, figures.join("; "));
    }
    Ok(figures.join("; "))
}
