//! Lunar transfers of a CubeSat.

use anyhow::{Result, ensure};
use periapse_missions::{Inputs, RunOptions};

use super::Check;
use super::missions::{replayed, solved};

pub const CHECKS: &[(&str, Check)] = &[
    ("cubesat-two-impulse", |_| two_impulse()),
    ("cubesat-manifold", |_| manifold()),
    ("cubesat-stored", |_| stored()),
    ("cubesat-from-two-impulses", |_| designed(FRACTIONS[1])),
    ("cubesat-from-manifolds", |_| designed(FRACTIONS[3])),
];

/// A little under what a backward spiral at full thrust leaves.
const FRACTIONS: [(&str, f64); 4] = [
    ("cubesat-a", 0.945),
    ("cubesat-b", 0.938),
    ("cubesat-c", 0.956),
    ("cubesat-d", 0.946),
];

fn two_impulse() -> Result<String> {
    const GOAL: f64 = 1.70;
    let options = RunOptions::default().target(GOAL);
    let result = solved("cubesat-two-impulse", &Inputs::default(), options)?;
    let (total, points) = (result.objective, result.front.len());
    let figures = format!("{total:.4} km/s against {GOAL}, and a front of {points} points");
    ensure!(total <= GOAL && points > 5, figures);
    Ok(figures)
}

fn manifold() -> Result<String> {
    let days = solved(
        "cubesat-manifold",
        &Inputs::default(),
        RunOptions::default(),
    )?
    .objective;
    let figures = format!("captured after {days:.1} days, against 155");
    ensure!(days <= 155.0, figures);
    Ok(figures)
}

fn stored() -> Result<String> {
    let mut figures = Vec::new();
    for (preset, goal) in FRACTIONS {
        let fraction = replayed(preset, &Inputs::default())?.objective;
        ensure!(fraction >= goal, "{preset} leaves {fraction}, not {goal}");
        figures.push(format!("{fraction:.5} against {goal}"));
    }
    Ok(figures.join(", "))
}

/// Runs a preset from no stored guess, until it reaches its goal.
fn designed((preset, goal): (&str, f64)) -> Result<String> {
    let options = RunOptions::default().target(goal);
    let fraction = solved(preset, &Inputs::default(), options)?.objective;
    let figures = format!("{preset} leaves {fraction:.5}, against {goal}");
    ensure!(fraction >= goal, figures);
    Ok(figures)
}
