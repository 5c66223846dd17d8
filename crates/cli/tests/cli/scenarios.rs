use std::fs;
use std::process::Stdio;

use crate::{fail, json, periapse, succeed};

#[test]
fn a_shown_preset_runs_evaluates_and_replays_alike() {
    let folder = tempfile::tempdir().unwrap();
    let here = folder.path();
    assert!(
        succeed(here, "list")
            .lines()
            .any(|line| line.starts_with("gtop-cassini1 "))
    );
    let preset = json(here, "run voyager2 --max-evals 1e5 --seed 3");
    assert_eq!(fs::read_dir(here).unwrap().count(), 0);

    // As Windows PowerShell would save it.
    let text = format!(
        "\u{FEFF}{}",
        succeed(here, "show voyager2").replace('\n', "\r\n")
    );
    fs::write(
        here.join("mine.toml"),
        text.encode_utf16()
            .flat_map(u16::to_le_bytes)
            .collect::<Vec<_>>(),
    )
    .unwrap();
    let result = json(
        here,
        "run mine.toml --max-evals 100000 --seed 3 --threads 1 --out a",
    );
    assert_eq!(
        (&result["x"], &result["verified"]),
        (&preset["x"], &true.into())
    );
    assert_eq!(
        (&result["format_version"], &result["evaluations"]),
        (&1.into(), &100_000.into())
    );

    let row = result["x"].to_string().replace(['[', ']'], "");
    fs::write(here.join("x.csv"), format!("x0,x1,x2,x3,x4\n{row}\n")).unwrap();
    let value: f64 = succeed(here, "eval voyager2 --points x.csv")
        .trim()
        .parse()
        .unwrap();
    assert_eq!(result["objective"], value);

    assert_eq!(json(here, "replay a/result.json --out b"), result);
    let path = |run: &str| fs::read_to_string(here.join(run).join("trajectory.csv")).unwrap();
    assert!(path("a") == path("b") && path("a").lines().count() > 800);
}

#[test]
fn a_target_ends_the_search() {
    let result = json(
        &std::env::temp_dir(),
        "run gtop-gtoc1 --target -1e5 --max-seconds 100",
    );
    assert!(result["objective"].as_f64().unwrap() <= -1e5);
    assert_eq!(result["stopped_by"], "target reached");
}

#[test]
fn bad_input_is_status_2_and_an_unflyable_result_status_1() {
    let folder = tempfile::tempdir().unwrap();
    let here = folder.path();
    fail(here, "run voyager", 2, "the nearest is `voyager2`");
    fail(here, "run missing.toml", 2, "missing.toml");
    fail(here, "run voyager2 --threads 0", 2, "threads");
    fail(here, "run voyager2 --resume", 2, "--out");
    fs::write(here.join("text"), "x0,x1,x2,x3,x4\n-8000,600,-1,600,600").unwrap();
    fail(
        here,
        "run voyager2 --out text/sub",
        2,
        "cannot write to the folder",
    );
    fail(here, "run voyager2 --kernel text", 2, "not an SPK");
    fail(here, "replay text", 2, "not a result file");
    fail(
        here,
        "eval voyager2 --points text",
        2,
        "text:2: a flight time is -1",
    );
    let weak = succeed(here, "show voyager2") + "[limits]\nmax_c3_km2_s2 = 1";
    fs::write(here.join("weak.toml"), weak).unwrap();
    fail(
        here,
        "run weak.toml --max-evals 5000",
        1,
        "C3 is above its limit",
    );
}

#[test]
fn an_earlier_result_is_not_overwritten_unasked() {
    let folder = tempfile::tempdir().unwrap();
    let (here, run) = (folder.path(), "run voyager2 --max-evals 5000 --out a");
    succeed(here, run);
    let stored = || fs::read(here.join("a/result.json")).unwrap();
    let first = stored();
    fail(here, run, 2, "--overwrite");
    assert_eq!(stored(), first);
    succeed(here, &format!("{run} --seed 1 --overwrite"));
    assert_ne!(stored(), first);
}

#[test]
fn a_closed_pipe_ends_quietly() {
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    let output = periapse(&std::env::temp_dir(), "list")
        .stdout(Stdio::from(writer))
        .output()
        .unwrap();
    assert!(output.status.success() && output.stderr.is_empty());
}

#[test]
fn a_porkchop_is_written_as_a_table_and_a_plot() {
    let folder = tempfile::tempdir().unwrap();
    let (here, grid) = (
        folder.path(),
        "--depart 2020-04-01..2020-11-01 --tof-days 100..450 --grid 60x50",
    );
    let least = &json(here, &format!("porkchop earth MARS {grid} --out a"))["least_c3"];
    assert!((13.0..13.5).contains(&least["c3_km2_s2"].as_f64().unwrap()));
    let read = |name: &str| fs::read_to_string(here.join("a").join(name)).unwrap();
    assert_eq!(read("porkchop.csv").lines().count(), 3001);
    assert!(
        read("porkchop.svg").contains("launch C3 (km²/s²)")
            && read("porkchop.svg").contains(">14<")
    );
    fail(
        here,
        &format!("porkchop earth mras {grid}"),
        2,
        "the nearest is `Mars`",
    );
}

#[test]
fn a_time_limit_adds_a_stop_to_the_default_budget() {
    let folder = tempfile::tempdir().unwrap();
    let source = "[launch]\nfrom = 'Earth'\nearliest = 2028-01-01\nlatest = 2029-01-01\n\
                  [[legs]]\nto = 'Mars'\ntof_days = [120, 400]";
    fs::write(folder.path().join("mars.toml"), source).unwrap();
    let result = json(folder.path(), "run mars.toml --max-seconds 300");
    assert_eq!(result["evaluations"], 10_000_000);
}

#[test]
fn wide_numbers_keep_their_columns_apart() {
    let folder = tempfile::tempdir().unwrap();
    let source = "[launch]\nfrom = 'Earth'\nearliest = 2028-01-01\nlatest = 2028-01-01\n\
                  [[legs]]\nto = 'Neptune'\ntof_days = 0.1\ndirection = 'short-way'";
    fs::write(folder.path().join("fast.toml"), source).unwrap();
    let fields = |arguments: &str, start: &str| {
        let output = crate::periapse(folder.path(), arguments).output().unwrap();
        let text = String::from_utf8(output.stdout).unwrap();
        let row = text
            .lines()
            .find(|line| line.starts_with(start))
            .expect(&text);
        row.split_whitespace().count()
    };
    assert_eq!(fields("run fast.toml --max-evals 10", "launch"), 7);
    let porkchop =
        "porkchop earth neptune --depart 2028-01-01..2028-02-01 --tof-days 0.1..0.2 --grid 2";
    assert_eq!(fields(porkchop, "least C3"), 6);
}

#[test]
fn a_porkchop_takes_a_launcher_and_names_a_limit_that_it_cannot_meet() {
    let folder = tempfile::tempdir().unwrap();
    let (here, dates) = (
        folder.path(),
        "--depart 2028-10-01..2029-01-01 --arrive 2029-05-01..2029-12-01",
    );
    let mars = format!("porkchop earth mars {dates} --grid 50");
    let craft = "--launcher 3000,-65,0.35 --specific-impulse-s 320 --capture 3796,0.9";
    let extras = "--contours mass,dv,declination --launch-period-days 20 --out a";
    let answer = json(here, &format!("{mars} {craft} {extras}"));
    let mass = |key: &str| answer[key]["mass_kg"].as_f64().unwrap();
    assert!((1780.0..1790.0).contains(&mass("best")) && mass("period_worst") < mass("best"));
    let plot = fs::read_to_string(here.join("a/porkchop.svg")).unwrap();
    assert!(plot.contains("mass (kg)") && plot.contains("arrival (UTC)"));
    fail(
        here,
        &format!("{mars} --launcher 10,-10"),
        1,
        "the least C3 is 8.9",
    );
    fail(
        here,
        &format!("{mars} --contours mass"),
        2,
        "need --launcher",
    );
}

#[test]
fn a_catalogue_is_ranked() {
    let folder = tempfile::tempdir().unwrap();
    let here = folder.path();
    let bodies =
        "full_name,epoch,e,a,i,om,w,ma\nB,2461000.5,0.3,2,20,0,0,0\nA,2461000.5,0.1,1.1,1,0,0,0";
    let scenario = "launch = { from = 'Earth', earliest = 2030-01-01, latest = 2032-01-01 }\n\
                    legs = [{ to = '*', tof_days = [50, 400] }]\narrival.kind = 'rendezvous'";
    fs::write(here.join("bodies.csv"), bodies).unwrap();
    fs::write(here.join("visit.toml"), scenario).unwrap();
    let command = "rank visit.toml --bodies bodies.csv --out a";
    assert_eq!(json(here, command)["ranking"][0]["body"], "A");
    assert!(
        fs::read_to_string(here.join("a/ranking.csv"))
            .unwrap()
            .contains("\n2,B,")
    );
    fail(here, command, 2, "--resume");
    assert_eq!(json(here, &format!("{command} --resume"))["verified"], 2);
}
