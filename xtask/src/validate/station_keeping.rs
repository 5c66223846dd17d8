//! Station keeping at the Earth-Moon Lagrange points.

use anyhow::{Context, Result, ensure};
use periapse_missions::{Inputs, RunOptions};

use super::Check;
use super::missions::solved;

pub const CHECKS: &[(&str, Check)] = &[("lagrange-control", |_| as_in_the_manual())];

/// The manual's errors at L1 to L5 without the Sun's tide, in metres, and the Δv at L2, in m/s.
const CLAIMS: [(&str, [f64; 5], f64); 4] = [
    ("P", [0.0114, 0.0157, 0.0136, 0.0130, 0.0151], 40.0),
    ("PD", [0.00134, 0.00185, 0.00161, 0.00150, 0.00178], 33.2),
    ("fuzzy P", [0.0122, 0.0168, 0.0146, 0.0139, 0.0163], 40.0),
    ("fuzzy PD", [0.00887, 0.0122, 0.0106, 0.0101, 0.0118], 41.0),
];
/// Rounding alone moves the chaotic fuzzy PD by 2%.
const MARGIN: f64 = 1.05;

fn as_in_the_manual() -> Result<String> {
    let result = solved(
        "lagrange-control",
        &Inputs::default(),
        RunOptions::default(),
    )?;
    let rows = result.report.fields["table"]
        .as_array()
        .context("there is no table")?;
    let mut figures = Vec::new();
    for (controller, claimed, claimed_dv) in CLAIMS {
        let column = |field: &str| -> Vec<f64> {
            (rows.iter())
                .filter(|row| row["controller"] == controller && row["sun"] == false)
                .filter_map(|row| row[field].as_f64())
                .collect()
        };
        let errors = column("largest_error_m");
        let dv = *column("dv_m_s").get(1).context("there is no row for L2")?;
        let is_within = errors.len() == claimed.len()
            && (errors.iter().zip(claimed)).all(|(error, claim)| *error <= MARGIN * claim)
            && dv <= MARGIN * claimed_dv;
        figures.push(format!("{controller} {errors:.4?} m, {dv:.1} m/s"));
        ensure!(
            is_within,
            "{}, against {claimed:?} m, {claimed_dv} m/s",
            figures.join("; ")
        );
    }
    Ok(figures.join("; "))
}
