//! Builds the command with MPI, and runs it under Open MPI on this machine.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use anyhow::{Context, Result, ensure};
use serde_json::Value;

use crate::manual;
use crate::process::{self, output};

/// One search, a chain of searches, and a Pareto front.
const RUNS: [&str; 3] = [
    "run gtop-cassini2 --max-evals 200000 --seed 3",
    "run saturn-sequences --max-evals 100000",
    "run cassini-pareto --max-evals 20000",
];
const SIZES: [usize; 3] = [1, 2, 4];
/// More ranks than cores may run, in a container too, over shared memory and the loopback only.
const MPIRUN: &str = "--allow-run-as-root --oversubscribe --bind-to none --timeout 300 \
                      --mca mpi_yield_when_idle 1 --mca btl ^tcp --mca oob_tcp_if_include lo";
const PATIENCE: Duration = Duration::from_secs(120);

pub fn run() -> Result<()> {
    let [command, example] = build()?;
    let folder = tempfile::tempdir()?;
    let program = |path| Program {
        path,
        folder: folder.path(),
    };
    let (command, example) = (program(&command), program(&example));
    ranks_match_threads(&command)?;
    a_killed_job_resumes(&command)?;
    a_sequence_search_resumes_on_every_rank(&command)?;
    a_refusal_is_given_once(&command)?;
    an_optimiser_from_outside_runs(&example)?;
    the_manuals_scripts_run(&command)
}

fn build() -> Result<[PathBuf; 2]> {
    let programs = process::build("--features periapse/mpi --bin periapse --example cluster")?;
    let path = |name: &str| {
        let found = programs.iter().find(|it| it.0 == name);
        found
            .map(|it| it.1.clone())
            .with_context(|| format!("cargo built no {name}"))
    };
    Ok([path("periapse")?, path("cluster")?])
}

struct Program<'a> {
    path: &'a Path,
    folder: &'a Path,
}

impl Program<'_> {
    fn alone(&self, arguments: &str) -> Command {
        let mut command = Command::new(self.path);
        command.args(arguments.split(' ')).current_dir(self.folder);
        command
    }

    /// Each rank adds its process id to the file `ranks`.
    fn on(&self, size: usize, arguments: &str) -> Command {
        let mut command = Command::new("mpirun");
        command
            .args(MPIRUN.split_whitespace())
            .args(["-np", &size.to_string()])
            .args(["sh", "-c", r#"echo $$ >> ranks; exec "$0" "$@""#])
            .arg(self.path)
            .args(arguments.split(' '))
            .stdin(Stdio::null())
            .current_dir(self.folder);
        command
    }
}

/// All that must repeat. The output would not be one JSON object if a second rank printed.
fn answer(mut command: Command) -> Result<Value> {
    let mut result: Value = serde_json::from_str(&output(command.arg("--json"))?)?;
    ensure!(result["x"].is_array(), "{command:?} gave no point");
    result["seconds"].take();
    Ok(result)
}

fn ranks_match_threads(command: &Program) -> Result<()> {
    for (index, run) in RUNS.iter().enumerate() {
        let expected = answer(command.alone(&format!("{run} --threads 2")))?;
        for size in SIZES {
            let out = format!("{index}-{size}");
            let found = answer(command.on(size, &format!("{run} --threads 1 --out {out}")))?;
            ensure!(found == expected, "{run} differs on {size} ranks");
            let written = command.folder.join(out).join("result.json");
            ensure!(written.exists(), "{run} wrote nothing on {size} ranks");
        }
        println!("{run}: the same result on threads and on {SIZES:?} ranks");
    }
    Ok(())
}

fn a_killed_job_resumes(command: &Program) -> Result<()> {
    let run = |evaluations: u64| format!("run gtop-cassini2 --threads 1 --max-evals {evaluations}");
    let resume = |evaluations| format!("{} --out killed --resume", run(evaluations));
    let ranks = command.folder.join("ranks");
    fs::write(&ranks, "")?;
    let mut job = (command.on(2, &resume(1 << 50)))
        .stdout(Stdio::null())
        .stderr(Stdio::null())
        .spawn()?;
    let saved = wait_for_two_saves(&command.folder.join("killed/checkpoint.bin"));
    let kill = format!(
        "kill -KILL {}",
        fs::read_to_string(&ranks)?.replace('\n', " ")
    );
    // It may find that mpirun has ended the second rank, on losing the first.
    Command::new("sh").args(["-c", &kill]).output()?;
    ensure!(!job.wait()?.success(), "the job ended before it was killed");
    saved?;

    // A budget that is already spent shows how far the checkpoint got.
    let reached = answer(command.alone(&resume(1)))?["evaluations"].as_u64();
    let reached = reached
        .filter(|&count| count > 1)
        .context("nothing was saved")?;
    let budget = reached + 200_000;
    let resumed = answer(command.on(4, &resume(budget)))?;
    let unbroken = answer(command.alone(&run(budget)))?;
    ensure!(resumed == unbroken, "the resumed search differs");
    println!("killed on 2 ranks after {reached} evaluations, and resumed on 4 to the same result");
    Ok(())
}

/// A rank that had to go on alone would add a warning to the result.
fn a_sequence_search_resumes_on_every_rank(command: &Program) -> Result<()> {
    let run = format!("{} --threads 1", RUNS[1]);
    let unbroken = answer(command.alone(&run))?;
    let resume = format!("{run} --out sequences --resume");
    // The target is met only by the last improvement, so the checkpoint is of a late round.
    let cut = answer(command.alone(&format!("{resume} --target {}", unbroken["objective"])))?;
    ensure!(
        cut["stopped_by"] != unbroken["stopped_by"],
        "it was not cut"
    );
    let resumed = answer(command.on(2, &resume))?;
    ensure!(resumed == unbroken, "the resumed sequence search differs");
    println!("a sequence search resumes on 2 ranks to the same result");
    Ok(())
}

/// The first save is made before any work.
fn wait_for_two_saves(checkpoint: &Path) -> Result<()> {
    let (began, mut saves) = (Instant::now(), Vec::new());
    while saves.len() < 2 {
        ensure!(began.elapsed() < PATIENCE, "no checkpoint was saved");
        std::thread::sleep(Duration::from_millis(20));
        saves.extend(fs::metadata(checkpoint).and_then(|file| file.modified()));
        saves.dedup();
    }
    Ok(())
}

fn a_refusal_is_given_once(command: &Program) -> Result<()> {
    // All ranks meet the first; only rank 0 meets the others.
    for (arguments, cause) in [
        ("run no-such-preset", "no-such-preset"),
        ("run gtop-cassini2 --out killed", "already holds"),
        (
            "run gtop-cassini2 --out killed --resume --seed 1",
            "its seed",
        ),
    ] {
        let output = command.on(2, arguments).output()?;
        let said = String::from_utf8_lossy(&output.stderr);
        let errors: Vec<_> = said.lines().filter(|l| l.starts_with("error:")).collect();
        ensure!(
            output.status.code() == Some(2) && matches!(errors[..], [one] if one.contains(cause)),
            "{arguments} ended with {}: {said}",
            output.status
        );
    }
    println!("bad input is refused once, with status 2");
    Ok(())
}

fn an_optimiser_from_outside_runs(example: &Program) -> Result<()> {
    let mut results = Vec::new();
    for size in SIZES {
        let text = output(&mut example.on(size, "8 full"))?;
        let (best, cost) = text.split_once('\n').context("the example said nothing")?;
        println!(
            "an optimiser from outside on {size}: {best}; {}",
            cost.trim()
        );
        results.push(best.to_owned());
    }
    results.dedup();
    ensure!(results.len() == 1, "the example's results differ");
    Ok(())
}

/// No scheduler is at hand, so `srun` is a function that starts two ranks by `mpirun`.
fn the_manuals_scripts_run(command: &Program) -> Result<()> {
    let preset = output(&mut command.alone("show voyager2"))?;
    let (mission, _) = preset.split_once("[search]").unwrap_or((&preset, ""));
    let search = "[search]\nislands = 128\nstop.evaluations = 1e6";
    fs::write(
        command.folder.join("mission.toml"),
        [mission, search].concat(),
    )?;
    let stand_ins = format!(
        "cargo() {{ :; }}; mpirun() {{ command mpirun {MPIRUN} \"$@\"; }}; \
         srun() {{ shift; mpirun -np 2 \"$@\"; }}; SLURM_CPUS_PER_TASK=1"
    );
    let page = fs::read_to_string(crate::root().join(manual::CLUSTER_PAGE))?;
    for script in manual::blocks(&page, "sh") {
        let script = format!("{stand_ins}\n{script}");
        let printed =
            output(manual::shell(&script, command.path, command.folder).stdin(Stdio::null()))?;
        ensure!(
            printed.contains("verified   yes"),
            "{script} printed {printed}"
        );
    }
    println!("the scripts of {} run", manual::CLUSTER_PAGE);
    Ok(())
}
