//! The interplanetary presets against the papers and independent calculations.

use std::path::Path;

use anyhow::{Context, Result, ensure};
use periapse_astro_core::ephemeris::Kernel;
use periapse_missions::{Inputs, RunOptions, RunResult, Scenario};

use super::{KERNEL, n_body};

/// The verified result of a preset, with each pair of texts in `edits` replaced.
fn run(preset: &str, edits: &[(&str, &str)], data: Option<&Path>) -> Result<RunResult> {
    let mut source = Scenario::preset(preset)?.source().to_owned();
    for (from, to) in edits {
        ensure!(source.contains(from), "{preset} has no `{from}`");
        source = source.replace(from, to);
    }
    let inputs = data.map_or_else(Inputs::default, |data| {
        Inputs::default().kernel(data.join(KERNEL))
    });
    let result = Scenario::parse(&source, preset)?
        .mission(&inputs)?
        .run(RunOptions::default())?;
    ensure!(
        result.verified,
        "{preset}: {}",
        result.report.failures.join("; ")
    );
    Ok(result)
}

fn at_most(name: &str, value: f64, goal: f64) -> Result<String> {
    ensure!(value <= goal, "{name} is {value}, not {goal}");
    Ok(format!("{name} {value:.4} against {goal:.4}"))
}

fn number(result: &RunResult, pointer: &str) -> Result<f64> {
    let (field, rest) = pointer.split_at(pointer.find('/').unwrap_or(pointer.len()));
    let value = result
        .report
        .fields
        .get(field)
        .and_then(|value| value.pointer(rest)?.as_f64());
    value.with_context(|| format!("the result has no {pointer}"))
}

pub fn perturbed(data: &Path) -> Result<String> {
    let conic = run("voyager2", &[], Some(data))?.objective;
    let voyager = run("voyager2-perturbed", &[], Some(data))?;
    let cassini = run("cassini-perturbed", &[], Some(data))?;
    let kernel = Kernel::load(data.join(KERNEL))?;
    let mut misses = Vec::new();
    // Each preset's reflectivity × area / mass, and its segments that start among the inner planets.
    for (result, sail, segments) in [
        (&voyager, 1.3 * 11.0 / 825.0, 2),
        (&cassini, 1.3 * 18.0 / 5600.0, 11),
    ] {
        let (_, oem) = result
            .report
            .ephemerides
            .first()
            .context("there is no OEM")?;
        let found = n_body::Model::new(&kernel, sail).inner_misses(oem)?;
        ensure!(
            found.len() == segments && found.iter().all(|&miss| miss < 50.0),
            "flown by another n-body model, the inner segments miss by {found:.1?} km"
        );
        misses.push(found);
    }
    Ok(format!(
        "{}; {}; they miss by {:.3} and {:.3} km, and under another n-body model by {misses:.2?}",
        at_most(
            "Voyager 2 off its conic Δv by",
            (voyager.objective - conic).abs(),
            0.1
        )?,
        at_most("Cassini", cassini.objective, 115.3)?,
        number(&voyager, "residuals/position_km")?,
        number(&cassini, "residuals/position_km")?,
    ))
}

/// The preset's own box runs decades past the kernel, so its independent figure is checked on the
/// part that the kernel covers, and the whole box on the built-in planets must find that launch.
pub fn mars_to_saturn(data: &Path) -> Result<String> {
    let whole = run("earth-mars-saturn", &[], None)?;
    let part = run(
        "earth-mars-saturn",
        &[("[500, 20000]", "[500, 2400]")],
        Some(data),
    )?;
    ensure!(
        (whole.x[0] - part.x[0]).abs() < 5.0,
        "the whole box gave {:?}",
        whole.x
    );
    Ok(format!(
        "{}; whole box {:.4}",
        at_most("with DE421", part.objective, 14.04)?,
        whole.objective
    ))
}

/// The low-Δv end of each front, against the single-objective optimum.
pub fn fronts(_: &Path) -> Result<String> {
    let jupiter = run("earth-mars-jupiter", &[], None)?.objective;
    let dv_only = [("= 10\n", "= 1\n"), ("per_day = 0.001", "")];
    let cassini = run("cassini", &dv_only, None)?.objective;
    let end = |preset, optimum: f64| {
        let front = run(preset, &[], None)?.front;
        ensure!(front.len() > 50, "{preset} has {} points", front.len());
        at_most(preset, front[0].objectives[0], 1.01 * optimum)
    };
    let figures = [
        at_most("earth-mars-jupiter", jupiter, 12.21)?,
        end("earth-mars-jupiter-pareto", jupiter)?,
        end("cassini-pareto", cassini)?,
        at_most(
            "cassini1-pareto",
            run("cassini1-pareto", &[], None)?.front[0].objectives[0],
            5.33,
        )?,
    ];
    Ok(figures.join("; "))
}

/// First comes the route by Venus twice and the Earth twice, which is cheaper than Cassini's.
pub fn sequences(data: &Path) -> Result<String> {
    let result = run("saturn-sequences", &[], Some(data))?;
    let bodies = &result.report.fields["sequences"][0]["bodies"];
    at_most(&bodies.to_string(), result.objective, 106.8)
}

pub fn kuiper(_: &Path) -> Result<String> {
    let result = run("kuiper", &[], None)?;
    for route in 0..4 {
        ensure!(
            number(&result, &format!("routes/{route}/points"))? >= 20.0,
            "front {route} is thin"
        );
    }
    let guided = number(&result, "guided_dv_km_s")?;
    Ok(format!(
        "{}; {}",
        at_most("guided Δv", guided, 10.25)?,
        at_most("improved Δv", result.objective, 6.2)?
    ))
}
