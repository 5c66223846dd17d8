//! GTOC8: three spacecraft that observe radio sources along the normal of their triangle.

use std::collections::BTreeMap;
use std::path::Path;

use anyhow::{Context, Result, ensure};
use periapse_astro_core::conic::Elements;
use periapse_astro_core::constants::DAY;
use periapse_missions::gtoc8::ascent::{self, Method};
use periapse_missions::gtoc8::{Catalogue, repeat_weight};
use periapse_missions::{Inputs, RunOptions};

use super::missions::{replayed, solved};
use super::{Check, table};

pub const CHECKS: &[(&str, Check)] = &[
    ("gtoc8-table-3", table_3),
    ("gtoc8-peloni-score", peloni_score),
    ("gtoc8-apogee", apogee),
    ("gtoc8-phasing", phasing),
    ("gtoc8-edelbaum", edelbaum),
    ("gtoc8-resonant", |data| {
        beats(data, "gtoc8-resonant", 27.8e6)
    }),
    ("gtoc8-beam", |data| beats(data, "gtoc8-beam", 69.9e6)),
    ("gtoc8-sweep", |data| beats(data, "gtoc8", RECORD_KM)),
    ("gtoc8-stored", stored),
];

const SOURCES: &str = "gtoc8/gtoc8_radiosources.txt";
const MU: f64 = 398_600.432_9;
const PELONI_KM: f64 = 59_682_715.0;
/// Ours, rounded down, as is the goal of each other search.
const RECORD_KM: f64 = 222.6e6;

/// The statement's examples, for sources of declination zero, in thousands of km.
fn table_3(data: &Path) -> Result<String> {
    let catalogue = Catalogue::load(data.join(SOURCES))?;
    let weights = catalogue.sources().iter().map(|source| source.weight);
    let on_the_ecliptic = weights.fold(0.0, f64::max);
    ensure!(
        (on_the_ecliptic - 1.2).abs() < 1e-4,
        "a source on the ecliptic weighs {on_the_ecliptic}"
    );
    for (heights, expected) in [
        ([10.0, 30.0, 95.0], [10.0, 90.0, 570.0]),
        ([100.0, 30.0, 10.0], [100.0, 90.0, 60.0]),
        ([100.0, 10.0, 40.0], [100.0, 30.0, 40.0]),
        ([10.0, 20.0, 30.0], [10.0, 20.0, 90.0]),
        ([10.0, 20.0, 29.0], [10.0, 20.0, 29.0]),
    ] {
        let gain = |seen| f64::from(repeat_weight(&heights[..seen], heights[seen])) * heights[seen];
        let gains = [0, 1, 2].map(gain);
        ensure!(gains == expected, "{heights:?} gives {gains:?}");
    }
    Ok("all 15 increments to J".to_owned())
}

fn peloni_score(data: &Path) -> Result<String> {
    let catalogue = Catalogue::load(data.join(SOURCES))?;
    ensure!(catalogue.is_official(), "JPL's catalogue is not recognised");
    let (mut seen, mut score) = (BTreeMap::<u32, Vec<f64>>::new(), 0.0);
    for row in table::read(&data.join("gtoc8/peloni_observations.csv"))? {
        let (id, height) = (row.number("source")? as u32, row.number("h")?);
        let earlier = seen.entry(id).or_default();
        let weight = f64::from(repeat_weight(earlier, height));
        ensure!(weight == row.number("P")?, "source {id} has P = {weight}");
        score += weight * height * catalogue.source(id).context("no such source")?.weight;
        earlier.push(height);
    }
    ensure!((score - PELONI_KM).abs() <= 10.0, "J is {score} km");
    Ok(format!("{score:.1} km, against {PELONI_KM}"))
}

fn apogee(_: &Path) -> Result<String> {
    let after = |method| -> Result<f64> {
        let craft = ascent::raise_apogee(method, 200.0 * DAY)?;
        (Elements::from_state(MU, &craft.state)?.apoapsis()).context("the orbit is open")
    };
    let (law, numerical) = (after(Method::LocallyOptimal)?, after(Method::Numerical)?);
    let figures = format!(
        "after 200 days, {law:.1} km by the law against 413395, and {numerical:.1} km by numerical \
         steering against 428840"
    );
    ensure!(
        (law - 413_395.0).abs() <= 1.0 && numerical >= 428_840.0,
        figures
    );
    Ok(figures)
}

fn phasing(_: &Path) -> Result<String> {
    let (arrivals, mut worst) = (ascent::arrivals(), 0.0_f64);
    for arrival in arrivals {
        let miss = arrival.miss()?;
        ensure!(miss <= 1.0, "an ascent misses the Moon by {miss} km");
        worst = worst.max(miss);
    }
    let describe = |arrival: Option<&ascent::Arrival>| {
        let arrival = arrival.context("no ascent meets the Moon")?;
        let (days, speed) = (arrival.time() / DAY, arrival.excess_velocity().norm());
        anyhow::Ok(format!("{speed:.3} km/s on day {days:.1}"))
    };
    Ok(format!(
        "{} ascents meet the Moon within {worst:.1e} km, from {} to {}",
        arrivals.len(),
        describe(arrivals.first())?,
        describe(arrivals.last())?
    ))
}

fn edelbaum(_: &Path) -> Result<String> {
    let spiral = ascent::thrust_alone()?;
    let (days, mass) = (spiral.duration / DAY, spiral.final_mass);
    let figures = format!("{days:.3} days and {mass:.3} kg, against 3078.268 and 3492.75");
    ensure!(
        (days - 3078.268).abs() < 1e-2 && (mass - 3492.75).abs() < 1e-2,
        figures
    );
    Ok(figures)
}

/// Runs a preset until it has bettered a score.
fn beats(data: &Path, preset: &str, goal: f64) -> Result<String> {
    let inputs = Inputs::default().sources(data.join(SOURCES));
    let result = solved(preset, &inputs, RunOptions::default().target(goal))?;
    let figures = format!(
        "{:.0} km after {} evaluations, against {goal}",
        result.objective, result.evaluations
    );
    ensure!(result.objective >= goal, figures);
    Ok(figures)
}

fn stored(data: &Path) -> Result<String> {
    let score = replayed("gtoc8", &Inputs::default().sources(data.join(SOURCES)))?.objective;
    let figures = format!("{score:.0} km, against {RECORD_KM}");
    ensure!(score >= RECORD_KM, figures);
    Ok(figures)
}
