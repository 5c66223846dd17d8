use std::fs;

use crate::{fail, json, periapse, succeed};

#[test]
fn the_command_on_a_page_repeats_the_result_and_a_replay_draws_the_same_page() {
    let folder = tempfile::tempdir().unwrap();
    let here = folder.path();
    let first = json(here, "run cassini --seed 5 --max-evals 2e4 --out a");
    succeed(here, "replay a/result.json --out b");
    let read = |path: &str| fs::read_to_string(here.join(path)).unwrap();
    let page = read("a/report.html");
    assert!(page == read("b/report.html"));
    assert!(read("b/convergence.svg").contains("evaluations on the island (count)"));
    let arcs = first["events"].as_array().unwrap().len() - 1;
    assert_eq!(read("b/trajectory.oem").matches("META_START").count(), arcs);

    let (_, command) = page.split_once("class=\"command\">periapse ").unwrap();
    assert_eq!(
        json(here, command.split('<').next().unwrap())["x"],
        first["x"]
    );
}

#[test]
fn a_result_that_cannot_be_stored_is_printed_whole() {
    let folder = tempfile::tempdir().unwrap();
    let here = folder.path();
    // No file can take the place of a folder, whoever runs the test.
    fs::create_dir_all(here.join("a/result.json")).unwrap();
    let run = "run voyager2 --max-evals 5000";
    let output = periapse(here, &format!("{run} --out a --overwrite"))
        .output()
        .unwrap();
    assert_eq!(output.status.code(), Some(2));
    assert!(String::from_utf8_lossy(&output.stderr).contains("cannot write a/result.json"));
    let printed = String::from_utf8(output.stdout).unwrap();
    fs::write(
        here.join("saved.json"),
        &printed[printed.find("\n{").unwrap()..],
    )
    .unwrap();
    assert_eq!(json(here, "replay saved.json")["x"], json(here, run)["x"]);
    assert_eq!(fs::read_dir(here.join("a")).unwrap().count(), 2);
}

#[test]
fn a_checkpoint_that_fails_in_mid_run_does_not_cost_the_result() {
    let folder = tempfile::tempdir().unwrap();
    let here = folder.path();
    fs::create_dir_all(here.join("a/checkpoint.bin.1")).unwrap();
    let run = "run cassini-dsm --max-evals 20000";
    let output = periapse(here, &format!("{run} --out a --json"))
        .output()
        .unwrap();
    assert!(String::from_utf8_lossy(&output.stderr).contains("warning: cannot write checkpoint"));
    let result: serde_json::Value = serde_json::from_slice(&output.stdout).unwrap();
    assert_eq!(result["x"], json(here, run)["x"]);
}

#[test]
fn one_command_does_not_replace_the_page_of_another() {
    let folder = tempfile::tempdir().unwrap();
    let here = folder.path();
    let porkchop =
        "porkchop earth mars --depart 2020-06-01..2020-09-01 --tof-days 150..250 --grid 9";
    succeed(here, &format!("{porkchop} --out a"));
    fail(here, "run voyager2 --out a", 2, "already holds report.html");
}
