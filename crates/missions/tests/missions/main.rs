//! Tests through the public API.

mod allocation;
mod bodies;
mod cislunar;
mod cubesat;
mod family;
mod figures;
mod gtoc8;
mod halo;
mod interplanetary;
mod launch;
mod launcher;
mod low_thrust;
mod mga_low_thrust;
mod moons;
mod orbit_transfer;
mod porkchop;
mod ranking;
mod resonant;
mod results;
mod scenarios;
mod spheres;
#[path = "../../../astro-core/tests/astro_core/spk.rs"]
mod spk;
mod station_keeping;
mod stays;
mod three_body_thrust;
mod tours;

use periapse_missions::{Inputs, Mission, Result, RunOptions, RunResult, Scenario};

/// Earth to Saturn by Jupiter. Tests add to it, or change a line.
const BASE: &str = r#"[launch]
from = "Earth"
earliest = 1977-01-01
latest = 1978-01-01
[[legs]]
to = "Jupiter"
tof_days = [300, 1500]
[[legs]]
to = "Saturn"
tof_days = [400, 1500]
"#;

fn mission(source: &str) -> Result<Mission> {
    Scenario::parse(source, "test.toml")?.mission(&Inputs::default())
}

/// A preset in which each of these texts is replaced.
fn edited(preset: &str, edits: &[(&str, &str)]) -> Result<Mission> {
    let edit = |source: String, (from, to): &(&str, &str)| {
        assert!(source.contains(from), "{preset} has no `{from}`");
        source.replacen(from, to, 1)
    };
    mission(
        &edits
            .iter()
            .fold(Scenario::preset(preset)?.source().to_owned(), edit),
    )
}

fn refusal(preset: &str, from: &str, to: &str) -> String {
    edited(preset, &[(from, to)]).expect_err(to).to_string()
}

fn run(mission: &Mission, evaluations: u64) -> RunResult {
    mission
        .run(RunOptions::default().max_evaluations(evaluations))
        .unwrap()
}

/// A number from each event of a result; NaN where the event has none.
fn of_events(result: &RunResult, field: &str) -> Vec<f64> {
    let events = result.report.fields["events"].as_array().unwrap();
    events
        .iter()
        .map(|event| event[field].as_f64().unwrap_or(f64::NAN))
        .collect()
}

/// The verified result of a scenario.
fn solved(source: &str, evaluations: u64) -> RunResult {
    let result = run(&mission(source).unwrap(), evaluations);
    assert!(result.verified, "{:?}", result.report.failures);
    result
}

#[track_caller]
fn refuses(source: &str, cause: &str) {
    let message = mission(source).expect_err(cause).to_string();
    assert!(message.contains(cause), "{message}");
}

/// The same mission with a manoeuvre in each leg. Its first table must be `[launch]`.
fn with_manoeuvres(source: &str) -> String {
    let source = source.replacen("[launch]", "[launch]\nv_inf_km_s = [0, 6]", 1);
    format!("kind = 'mga-1dsm'\n{source}")
}
