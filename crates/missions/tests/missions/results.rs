//! Points found elsewhere, stored results, and the checkpoint of a sequence search.

use std::path::Path;
use std::sync::atomic::{AtomicBool, Ordering};

use periapse_missions::{RunOptions, RunResult};
use periapse_optim::{De, Runner, Stop};

use crate::{BASE, mission, run};

const SEQUENCES: &str = include_str!("../samples/sequence.toml");
const BUDGET: u64 = 2100;

#[test]
fn a_point_from_outside_is_verified_stored_and_replayed() {
    let mission = mission(BASE).unwrap();
    let runner = Runner::new(mission.problem()).stop(Stop::evaluations(5000));
    let best = runner.run(De::default()).unwrap().best;
    let result = mission.fly(&best.x).unwrap();
    assert!(result.verified && result.objective == best.objective());
    assert_eq!(
        mission.tour().unwrap().fly(&best.x).unwrap().events.len(),
        3
    );

    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("result.json");
    result.save(&path).unwrap();
    let again = mission.replay(RunResult::load(&path).unwrap()).unwrap();
    assert_eq!(again.to_json().unwrap(), result.to_json().unwrap());
    let refused = result.save(folder.path().join("no/such/folder.json"));
    assert!(refused.unwrap_err().to_string().contains("cannot write"));
    assert!(mission.fly(&best.x[1..]).is_err());
}

#[test]
fn a_point_outside_the_scenarios_ranges_is_not_verified() {
    let mission = mission(BASE).unwrap();
    let mut x = run(&mission, 5000).x;
    x[2] = 1501.0;
    let failures = mission.fly(&x).unwrap().report.failures;
    assert_eq!(failures, ["x2 is 1501, outside its range of 400 to 1500"]);
}

#[test]
fn a_result_flown_under_another_scenario_says_so() {
    let result = run(&mission(BASE).unwrap(), 5000);
    let source = format!("{BASE}[cost]\nlaunch = 2");
    let other = mission(&source).unwrap().replay(result.clone()).unwrap();
    assert!(other.objective > result.objective && other.scenario.source() == source);
    assert!(other.warnings[0].contains("another scenario"));
}

fn resuming(path: &Path, budget: u64) -> RunOptions<'static> {
    RunOptions::default()
        .max_evaluations(budget)
        .checkpoint(path)
        .resume(true)
}

#[test]
fn a_sequence_search_resumes_to_the_bits_of_an_unbroken_one() {
    let (mission, folder) = (mission(SEQUENCES).unwrap(), tempfile::tempdir().unwrap());
    let path = folder.path().join("checkpoint.bin");
    let flag = AtomicBool::new(false);
    let in_last_round = |spent, _| flag.store(spent > BUDGET * 3 / 4, Ordering::Relaxed);
    let options = resuming(&path, BUDGET)
        .interrupt(&flag)
        .observer(in_last_round);
    assert!(mission.run(options).unwrap().evaluations < BUDGET);

    let mut least = u64::MAX;
    let options = resuming(&path, BUDGET).observer(|spent, _| least = least.min(spent));
    let mut resumed = mission.run(options).unwrap();
    assert!(least >= BUDGET * 2 / 3, "it began again at {least}");
    let unbroken = run(&mission, BUDGET);
    resumed.seconds = unbroken.seconds;
    assert_eq!(resumed.to_json().unwrap(), unbroken.to_json().unwrap());

    let refused = mission.run(resuming(&path, 2 * BUDGET)).unwrap_err();
    assert!(refused.to_string().contains("another budget"));
}

/// The sample is of a finished search, so even an interrupted run gives all of it.
#[test]
fn a_sequence_checkpoint_of_format_1_still_opens() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("checkpoint.bin");
    std::fs::write(&path, include_bytes!("../samples/sequence-v1.checkpoint")).unwrap();
    let flag = AtomicBool::new(true);
    let result = mission(SEQUENCES)
        .unwrap()
        .run(resuming(&path, BUDGET).interrupt(&flag))
        .unwrap();
    assert!(result.verified && result.evaluations == BUDGET && result.front.len() > 1);
}
