use std::fs;
use std::path::Path;
use std::process::{Child, Stdio};
use std::time::Duration;

use crate::{fail, json, periapse, succeed};

/// Starts a search that has no end in sight, and waits for its checkpoint.
fn start(here: &Path) -> Child {
    let checkpoint = || {
        fs::metadata(here.join("a/checkpoint.bin"))
            .and_then(|file| file.modified())
            .ok()
    };
    let before = checkpoint();
    let mut command = periapse(
        here,
        "run gtop-cassini2 --max-evals 1e12 --max-seconds 100 --out a --resume --json",
    );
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

#[cfg(unix)]
#[test]
fn ctrl_c_and_kill_both_resume_to_the_bits_of_an_unbroken_run() {
    let folder = tempfile::tempdir().unwrap();
    let here = folder.path();
    let child = start(here);
    let signal = format!("kill -INT {}", child.id());
    assert!(
        std::process::Command::new("sh")
            .args(["-c", &signal])
            .status()
            .unwrap()
            .success()
    );
    let interrupted: serde_json::Value =
        serde_json::from_slice(&child.wait_with_output().unwrap().stdout).unwrap();
    assert_eq!(interrupted["stopped_by"], "interrupted");

    let mut child = start(here);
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

#[test]
fn a_damaged_or_foreign_checkpoint_is_refused_and_left_as_it_is() {
    let folder = tempfile::tempdir().unwrap();
    let (here, path) = (folder.path(), folder.path().join("a/checkpoint.bin"));
    succeed(here, "run voyager2 --max-evals 5000 --out a");
    let mut bytes = fs::read(&path).unwrap();
    let edited = succeed(here, "show voyager2").replace("1.05", "1.06");
    fs::write(here.join("edited.toml"), edited).unwrap();
    for other in ["cassini", "edited.toml", "voyager2 --seed 1"] {
        fail(
            here,
            &format!("run {other} --out a --resume"),
            2,
            "checkpoint.bin",
        );
        assert_eq!(fs::read(&path).unwrap(), bytes);
    }
    bytes[500] ^= 1;
    fs::write(&path, &bytes).unwrap();
    fail(here, "run voyager2 --out a --resume", 2, "damaged");
    assert_eq!(fs::read(&path).unwrap(), bytes);
}
