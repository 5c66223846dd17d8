use std::fs;
use std::path::Path;
use std::process::{Child, Command, Stdio};
use std::time::Duration;

use crate::json;

/// Starts a search that has no end in sight, by way of `launcher`, and waits for its checkpoint.
fn start(here: &Path, launcher: &str) -> Child {
    let checkpoint = || {
        fs::metadata(here.join("a/checkpoint.bin"))
            .and_then(|file| file.modified())
            .ok()
    };
    let before = checkpoint();
    // Whatever runs the tests may itself ignore signals.
    let mut command = Command::new("env");
    command
        .arg("--default-signal")
        .args(launcher.split_whitespace())
        .arg(env!("CARGO_BIN_EXE_periapse"))
        .args(
            "run gtop-cassini2 --max-evals 1e12 --max-seconds 100 --out a --resume --json"
                .split(' '),
        )
        .current_dir(here);
    let child = command.stdout(Stdio::piped()).spawn().unwrap();
    for _ in 0..10_000 {
        std::thread::sleep(Duration::from_millis(5));
        if checkpoint() != before {
            break;
        }
    }
    std::thread::sleep(Duration::from_millis(100));
    child
}

fn send(signal: &str, child: &Child) {
    let kill = format!("kill -{signal} {}", child.id());
    assert!(
        Command::new("sh")
            .args(["-c", &kill])
            .status()
            .unwrap()
            .success()
    );
}

/// The result that a search prints when `signal` ends it.
fn stop(signal: &str, child: Child) -> serde_json::Value {
    send(signal, &child);
    serde_json::from_slice(&child.wait_with_output().unwrap().stdout).unwrap()
}

#[test]
fn a_hang_up_ends_a_search_unless_it_is_ignored() {
    let folder = tempfile::tempdir().unwrap();
    assert_eq!(
        stop("HUP", start(folder.path(), ""))["stopped_by"],
        "interrupted"
    );

    let mut child = start(folder.path(), "nohup");
    // Two that were caught would end it at once.
    for _ in 0..2 {
        send("HUP", &child);
        std::thread::sleep(Duration::from_millis(200));
    }
    assert!(child.try_wait().unwrap().is_none());
    assert_eq!(stop("TERM", child)["stopped_by"], "interrupted");
}

#[test]
fn ctrl_c_and_kill_both_resume_to_the_bits_of_an_unbroken_run() {
    let folder = tempfile::tempdir().unwrap();
    let here = folder.path();
    let interrupted = stop("INT", start(here, ""));
    assert_eq!(interrupted["stopped_by"], "interrupted");

    let mut child = start(here, "");
    child.kill().unwrap();
    child.wait().unwrap();

    // A budget that is already spent shows how far the checkpoint got.
    let saved = json(here, "run gtop-cassini2 --max-evals 1 --out a --resume")["evaluations"]
        .as_u64()
        .unwrap();
    assert!(saved >= interrupted["evaluations"].as_u64().unwrap());
    let run = format!("run gtop-cassini2 --max-evals {}", 2 * saved + 500_000);
    let (resumed, unbroken) = (
        json(here, &format!("{run} --out a --resume --threads 1")),
        json(here, &run),
    );
    for field in ["x", "objective", "evaluations"] {
        assert_eq!(resumed[field], unbroken[field]);
    }
}
