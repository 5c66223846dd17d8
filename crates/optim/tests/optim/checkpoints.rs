//! A resumed search gives the bits of an unbroken one; a wrong file is refused and left alone.

use std::path::Path;
use std::process::{Child, Command, Stdio};
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::time::Duration;
use std::{env, fs};

use periapse_optim::islands::{Migration, Topology};
use periapse_optim::{Checkpoint, De, Error, FnProblem, Outcome, Problem, Runner, Search, Stop};

use crate::functions::{boxed, rosenbrock};
use crate::roster::{bits, everyone};

/// Infinite or NaN over much of the box, so that populations hold such values when saved.
fn holed(x: &[f64]) -> f64 {
    match (x[0], x[1]) {
        (3.0.., _) => f64::INFINITY,
        (_, ..-2.0) => f64::NAN,
        _ => rosenbrock(x),
    }
}

fn everyone_on_islands() -> Search {
    let migration = Migration::default()
        .topology(Topology::Random)
        .interval(150);
    Search::default()
        .optimizers(everyone())
        .migration(migration)
}

fn runner<'a, P: Problem>(problem: &'a P, path: &Path, budget: u64) -> Runner<'a, P> {
    let checkpoint = Checkpoint::new(path, "holed")
        .resume(true)
        .interval(Duration::ZERO);
    Runner::new(problem)
        .seed(3)
        .stop(Stop::evaluations(budget))
        .checkpoint(checkpoint)
}

fn unbroken(search: &Search, budget: u64) -> String {
    bits(
        &Runner::new(&boxed(holed, 4))
            .seed(3)
            .stop(Stop::evaluations(budget))
            .search(search)
            .unwrap(),
    )
}

/// Runs [`child_process`] in a new process.
fn spawn(path: &Path, budget: u64) -> Child {
    Command::new(env::current_exe().unwrap())
        .args(["--exact", "checkpoints::child_process", "--ignored"])
        .env("CHECKPOINT", path)
        .env("BUDGET", budget.to_string())
        .stdout(Stdio::null())
        .spawn()
        .unwrap()
}

#[test]
#[ignore = "the other half of the tests that resume in a new process"]
fn child_process() {
    let (Some(path), Ok(budget)) = (env::var_os("CHECKPOINT"), env::var("BUDGET")) else {
        return;
    };
    let (path, problem) = (Path::new(&path), boxed(holed, 4));
    let outcome = runner(&problem, path, budget.parse().unwrap()).search(&everyone_on_islands());
    fs::write(path.with_extension("result"), bits(&outcome.unwrap())).unwrap();
}

fn finish_in_a_new_process(path: &Path, budget: u64) -> String {
    assert!(spawn(path, budget).wait().unwrap().success());
    fs::read_to_string(path.with_extension("result")).unwrap()
}

#[test]
fn resuming_twice_in_new_processes() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("search");
    for budget in [2_003, 17_777, 40_000] {
        assert!(finish_in_a_new_process(&path, budget) == unbroken(&everyone_on_islands(), budget));
    }
}

#[test]
fn resuming_after_being_killed_again_and_again() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("search");
    for round in 0..6 {
        let before = fs::read(&path).ok();
        let mut child = spawn(&path, 150_000);
        while fs::read(&path).ok() == before && child.try_wait().unwrap().is_none() {
            std::thread::sleep(Duration::from_millis(1));
        }
        std::thread::sleep(Duration::from_millis(3 * round));
        child.kill().unwrap();
        child.wait().unwrap();
    }
    assert!(finish_in_a_new_process(&path, 150_000) == unbroken(&everyone_on_islands(), 150_000));
}

#[test]
fn each_optimiser_resumes_after_interrupts_and_repeats_no_work() {
    let folder = tempfile::tempdir().unwrap();
    for (number, optimizer) in everyone().into_iter().enumerate() {
        let (path, search) = (
            folder.path().join(number.to_string()),
            Search::default().optimizer(optimizer),
        );
        let (flag, calls) = (AtomicBool::new(false), AtomicU64::new(0));
        let problem = FnProblem::new(boxed(holed, 4).bounds().clone(), |x| {
            flag.fetch_or([70, 1_234].contains(&calls.fetch_add(1, Relaxed)), Relaxed);
            holed(x)
        });
        let [.., last] = [2, 1, 3].map(|threads| {
            flag.store(false, Relaxed);
            runner(&problem, &path, 4_000)
                .threads(threads)
                .interrupt(&flag)
                .search(&search)
                .unwrap()
        });
        assert!(bits(&last) == unbroken(&search, 4_000), "{search:?}");
        assert_eq!(calls.load(Relaxed), last.evaluations);
    }
}

#[track_caller]
fn assert_refused(path: &Path, attempt: impl FnOnce() -> Result<Outcome, Error>, expected: &str) {
    let before = fs::read(path).unwrap();
    let error = attempt().unwrap_err();
    assert!(matches!(error, Error::CheckpointRefused { .. }), "{error}");
    assert!(error.to_string().contains(expected), "{error}");
    assert_eq!(fs::read(path).unwrap(), before);
}

#[test]
fn a_damaged_or_foreign_checkpoint_is_refused_and_left_as_it_is() {
    let folder = tempfile::tempdir().unwrap();
    let (path, problem, de) = (
        folder.path().join("search"),
        boxed(holed, 4),
        De::default().population(5),
    );
    let resume = || runner(&problem, &path, 50).threads(1);
    resume().run(de.clone()).unwrap();

    assert_refused(
        &path,
        || resume().seed(4).run(de.clone()),
        "its seed is 3, not 4",
    );
    assert_refused(
        &path,
        || resume().run(De::default()),
        "other optimisers or settings",
    );
    assert_refused(
        &path,
        || runner(&boxed(holed, 5), &path, 50).run(de.clone()),
        "another problem",
    );
    let renamed = Checkpoint::new(&path, "other").resume(true);
    assert_refused(
        &path,
        || resume().checkpoint(renamed).run(de.clone()),
        "another problem",
    );

    let sound = fs::read(&path).unwrap();
    for place in (0..20).chain((20..sound.len()).step_by(37)) {
        let mut flipped = sound.clone();
        flipped[place] ^= 0x10;
        for damaged in [&flipped[..], &sound[..place]] {
            fs::write(&path, damaged).unwrap();
            assert_refused(&path, || resume().run(de.clone()), "is refused");
        }
    }
}

#[test]
fn a_failing_disk_stops_a_search_from_starting_but_not_from_finishing() {
    let folder = tempfile::tempdir().unwrap();
    let (inner, problem) = (folder.path().join("inner"), boxed(holed, 4));
    let attempt = || runner(&problem, &inner.join("search"), 10_000);
    assert!(matches!(
        attempt().run(De::default()),
        Err(Error::CheckpointIo { .. })
    ));

    fs::create_dir(&inner).unwrap();
    let outcome = attempt()
        .observer(|_| drop(fs::remove_dir_all(&inner)))
        .run(De::default())
        .unwrap();
    assert!(outcome.checkpoint_error.is_some() && outcome.evaluations == 10_000);
}

/// The sample was written by format 1 after 100 evaluations. It uses only arithmetic that is the
/// same on every machine. If this fails, the format has changed, and its version must too.
#[test]
fn a_stored_checkpoint_still_resumes() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("search");
    fs::write(&path, include_bytes!("format-1.checkpoint")).unwrap();
    let search = Search::default()
        .optimizer(De::jde().population(6).into())
        .islands(2);
    let resumed = runner(&boxed(holed, 4), &path, 1).search(&search).unwrap();
    assert_eq!(resumed.evaluations, 100);
    let extended = runner(&boxed(holed, 4), &path, 9_000)
        .search(&search)
        .unwrap();
    assert!(bits(&extended) == unbroken(&search, 9_000));
}
