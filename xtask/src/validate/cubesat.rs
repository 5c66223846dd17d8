//! Lunar transfers of a CubeSat.

use anyhow::{Result, ensure};
use periapse_missions::{Inputs, RunOptions};

use super::Check;
use super::missions::{replayed, solved};

pub const CHECKS: &[(&str, Check)] = &[
    ("cubesat-two-impulse", |_| two_impulse()),
    ("cubesat-manifold", |_| manifold()),
    ("cubesat-stored", |_| stored()),
    // Each is what the first attempt leaves. The minutes of a whole run add under 0.001.
    ("cubesat-from-two-impulses", |_| {
        designed("cubesat-b", 0.9555)
    }),
    ("cubesat-from-manifolds", |_| designed("cubesat-d", 0.9654)),
    ("cubesat-in-156-days", |_| designed("cubesat-d-156", 0.9484)),
];

/// The manual's figures, rounded down.
const FRACTIONS: [(&str, f64); 5] = [
    ("cubesat-a", 0.9622),
    ("cubesat-b", 0.9560),
    ("cubesat-c", 0.9730),
    ("cubesat-d", 0.9662),
    ("cubesat-d-156", 0.9484),
];

fn two_impulse() -> Result<String> {
    const GOAL: f64 = 1.495;
    let options = RunOptions::default().target(GOAL);
    let result = solved("cubesat-two-impulse", &Inputs::default(), options)?;
    let (total, points) = (result.objective, result.front.len());
    let figures = format!("{total:.4} km/s against {GOAL}, and a front of {points} points");
    ensure!(total <= GOAL && points > 5, figures);
    Ok(figures)
}

fn manifold() -> Result<String> {
    const GOAL: f64 = 77.0;
    let days = solved(
        "cubesat-manifold",
        &Inputs::default(),
        RunOptions::default(),
    )?
    .objective;
    let figures = format!("captured after {days:.1} days, against {GOAL}");
    ensure!(days <= GOAL, figures);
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
fn designed(preset: &str, goal: f64) -> Result<String> {
    let options = RunOptions::default().target(goal);
    let fraction = solved(preset, &Inputs::default(), options)?.objective;
    let figures = format!("{preset} leaves {fraction:.5}, against {goal}");
    ensure!(fraction >= goal, figures);
    Ok(figures)
}
