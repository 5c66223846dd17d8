//! Launcher ascent.

use anyhow::{Context, Result, ensure};
use periapse_missions::{Inputs, RunOptions, RunResult};

use super::Check;
use super::missions::solved;

pub const CHECKS: &[(&str, Check)] = &[
    ("launcher-vertical", |_| vertical()),
    ("launcher-circular", |_| circular()),
    ("launcher-escape", |_| escape()),
];

const IDEAL_DV: f64 = 11.14;

fn launch(preset: &str, seed: u64) -> Result<RunResult> {
    solved(preset, &Inputs::default(), RunOptions::default().seed(seed))
}

fn number(result: &RunResult, field: &str, pointer: &str) -> Result<f64> {
    let value = result
        .report
        .fields
        .get(field)
        .and_then(|it| it.pointer(pointer));
    value
        .and_then(|it| it.as_f64())
        .with_context(|| format!("there is no {field}{pointer}"))
}

fn vertical() -> Result<String> {
    const GOAL: f64 = 1.786e9;
    let mut worst = f64::INFINITY;
    for seed in 0..3 {
        worst = worst.min(launch("launcher-vertical", seed)?.objective);
    }
    let figures = format!("at least {worst:.5e} kg m/s on 3 seeds, against {GOAL:e}");
    ensure!(worst >= GOAL, figures);
    Ok(figures)
}

/// By how much the final speed and the losses miss the ideal Δv, in m/s.
fn budget_gap(result: &RunResult) -> Result<f64> {
    let ideal = number(result, "ideal_dv_km_s", "")?;
    ensure!(
        (ideal - IDEAL_DV).abs() < 0.005,
        "the ideal Δv is {ideal} km/s"
    );
    let mut sum = number(result, "end", "/speed_km_s")?;
    for loss in ["/gravity", "/drag", "/steering"] {
        sum += number(result, "losses_km_s", loss)?;
    }
    let gap = 1e3 * (sum - ideal).abs();
    ensure!(gap < 1.0, "the losses miss the ideal Δv by {gap} m/s");
    Ok(gap)
}

fn circular() -> Result<String> {
    const GOAL: f64 = 1650.0;
    let result = launch("launcher-circular", 0)?;
    let eccentricity = number(&result, "eccentricity_flown_on", "")?;
    let (altitude, gap) = (result.objective, budget_gap(&result)?);
    let figures = format!(
        "{altitude:.1} km against {GOAL}, eccentricity {eccentricity:.1e}, budget within {gap:.1e} m/s"
    );
    ensure!(altitude >= GOAL && eccentricity < 1e-3, figures);
    Ok(figures)
}

fn escape() -> Result<String> {
    const GOAL: f64 = -33.1;
    let result = launch("launcher-escape", 0)?;
    let (c3, gap) = (result.objective, budget_gap(&result)?);
    let figures = format!("C3 {c3:.2} km²/s² against {GOAL}, budget within {gap:.1e} m/s");
    ensure!(c3 >= GOAL, figures);
    Ok(figures)
}
