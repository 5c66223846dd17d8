//! The presets against reference values.

use std::path::Path;

use anyhow::{Context, Result, ensure};
use periapse_astro_core::internal::text;
use periapse_missions::{Inputs, RunOptions, RunResult, Scenario};

use super::KERNEL;

pub fn gtop(data: &Path) -> Result<String> {
    let mut figures = Vec::new();
    for name in [
        "cassini1",
        "cassini2",
        "gtoc1",
        "rosetta",
        "messenger-reduced",
        "messenger-full",
    ] {
        let mission = Scenario::preset(&format!("gtop-{name}"))?.mission(&Inputs::default())?;
        let table = text::read(data.join(format!("gtop/exact/{}.csv", name.replace('-', "_"))))?;
        let (mut worst, mut rows) = (0.0_f64, 0);
        for line in table.lines().skip(1) {
            let row: Vec<f64> = line.split(',').map(str::parse).collect::<Result<_, _>>()?;
            let (&expected, x) = row.split_first().context("an empty row")?;
            let error =
                (mission.objective(x)? - expected).abs() / expected.abs().max(f64::MIN_POSITIVE);
            rows += 1;
            ensure!(
                error <= 1e-6,
                "{name}, row {rows}: off by {error:e} of {expected:e}"
            );
            worst = worst.max(error);
        }
        ensure!(rows == 200, "{name} has {rows} rows, not 200");
        figures.push(format!("{name} {worst:.1e}"));
    }
    Ok(format!(
        "largest relative error in 200 rows: {}",
        figures.join(", ")
    ))
}

/// Runs a preset with DE421 on `seeds` seeds, each of which must verify and reach `goal`.
pub fn reaches(data: &Path, preset: &str, goal: f64, seeds: u64) -> Result<String> {
    let mission =
        Scenario::preset(preset)?.mission(&Inputs::default().kernel(data.join(KERNEL)))?;
    let (mut best, mut worst) = (f64::INFINITY, f64::NEG_INFINITY);
    for seed in 0..seeds {
        let result = mission.run(RunOptions::default().seed(seed))?;
        ensure!(
            result.verified,
            "seed {seed}: {}",
            result.report.failures.join("; ")
        );
        ensure!(
            result.objective <= goal,
            "seed {seed} gave {}, not {goal}",
            result.objective
        );
        (best, worst) = (best.min(result.objective), worst.max(result.objective));
    }
    Ok(format!(
        "{best:.4} to {worst:.4} on {seeds} seeds, against {goal}"
    ))
}

/// Runs a preset, whose result must verify.
pub fn solved(preset: &str, inputs: &Inputs, options: RunOptions<'_>) -> Result<RunResult> {
    verified(Scenario::preset(preset)?.mission(inputs)?.run(options)?)
}

/// Runs the text of a scenario, whose result must verify.
pub fn solved_text(source: &str, inputs: &Inputs) -> Result<RunResult> {
    verified(
        Scenario::parse(source, "check")?
            .mission(inputs)?
            .run(RunOptions::default())?,
    )
}

/// Flies the best stored solution of a preset under the preset's limits, which it must keep.
pub fn replayed(preset: &str, inputs: &Inputs) -> Result<RunResult> {
    let stored = RunResult::load(crate::root().join(format!("data/solutions/{preset}.json")))?;
    let claimed = stored.objective;
    let result = verified(Scenario::preset(preset)?.mission(inputs)?.replay(stored)?)?;
    let flown = result.objective;
    ensure!(
        (flown / claimed - 1.0).abs() < 1e-6,
        "{preset} claims {claimed}, but gives {flown}"
    );
    Ok(result)
}

fn verified(result: RunResult) -> Result<RunResult> {
    ensure!(result.verified, "{}", result.report.failures.join("; "));
    Ok(result)
}
