//! Opens the report of every preset in a browser, and uses it.

mod browser;
mod checks;

use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Instant;

use anyhow::{Result, ensure};
use periapse_missions::Scenario;

use browser::Browser;

/// Enough for a result to draw, by the start of a preset's name.
const BUDGETS: [(&str, &str); 11] = [
    ("bepicolombo", "--max-evals 500"),
    ("capstone", "--max-evals 1"),
    ("halo-to-halo", "--max-evals 1"),
    ("dawn", "--max-evals 2000"),
    ("cassini-perturbed", "--max-evals 20000 --max-seconds 1"),
    ("voyager2-perturbed", "--max-evals 20000 --max-seconds 1"),
    ("cubesat-two-impulse", "--max-evals 3000"),
    ("gtoc8", "--max-evals 6000"),
    ("kuiper", "--max-evals 100000"),
    ("lagrange", "--max-evals 64"),
    ("launcher", "--max-evals 2000"),
];
const USUAL_BUDGET: &str = "--max-evals 20000";
const PORKCHOP: &str = "porkchop earth mars --depart 2020-04-01..2020-11-01 --tof-days 100..450";
const HOSTILE: &str = "xtask/src/report/hostile.toml";

#[derive(clap::Args)]
pub struct Report {
    /// A built `periapse`; by default, cargo builds one
    #[arg(long, value_name = "FILE")]
    binary: Option<PathBuf>,
    /// The browser
    #[arg(long, value_name = "FILE", default_value = "chromium")]
    chromium: PathBuf,
    /// JPL's GTOC8 catalogue, with which the stored solution takes the place of a search
    #[arg(long, value_name = "FILE")]
    sources: Option<PathBuf>,
    /// Check only the pages whose name contains this
    #[arg(long, default_value = "")]
    only: String,
    /// Keep each page in this folder, with a screenshot
    #[arg(long, value_name = "DIR")]
    keep: Option<PathBuf>,
}

impl Report {
    pub fn run(&self) -> Result<()> {
        let scratch = tempfile::tempdir()?;
        let pages = std::path::absolute(self.keep.as_deref().unwrap_or(scratch.path()))?;
        let mut browser = Browser::start(&self.chromium, &scratch.path().join("profile"))?;
        let (mut passed, mut failed) = (0, 0);
        for (name, arguments) in cases(self.sources.is_some())?
            .iter()
            .filter(|case| case.0.contains(&self.only))
        {
            let (start, folder) = (Instant::now(), pages.join(name));
            let written = self.write(arguments, &folder);
            match written.and_then(|()| self.check(&mut browser, name, &folder)) {
                Ok(bytes) => {
                    passed += 1;
                    let seconds = start.elapsed().as_secs_f64();
                    println!("ok   {name} ({seconds:.1} s): {} kB", bytes / 1000);
                }
                Err(error) => {
                    failed += 1;
                    println!("FAIL {name}: {error:#}");
                }
            }
        }
        println!("report: {passed} passed, {failed} failed");
        ensure!(
            passed + failed > 0,
            "no page has \"{}\" in its name",
            self.only
        );
        ensure!(failed == 0, "a report is faulty");
        Ok(())
    }

    fn write(&self, arguments: &str, folder: &Path) -> Result<()> {
        let mut command = match &self.binary {
            Some(binary) => Command::new(std::path::absolute(binary)?),
            None => {
                let mut cargo = Command::new(env!("CARGO"));
                cargo.args("run --quiet --release --bin periapse --".split(' '));
                cargo
            }
        };
        command
            .current_dir(crate::root())
            .args(arguments.split(' '));
        if let Some(sources) = self
            .sources
            .as_ref()
            .filter(|_| arguments.contains("gtoc8"))
        {
            command.arg("--sources").arg(std::path::absolute(sources)?);
        }
        let output = command
            .args(["--overwrite", "--out"])
            .arg(folder)
            .output()?;
        // So short a search may end in a trajectory that fails, which has its report too.
        ensure!(
            matches!(output.status.code(), Some(0 | 1)) && folder.join("report.html").exists(),
            "`periapse {arguments}` wrote no report: {}",
            String::from_utf8_lossy(&output.stderr)
        );
        Ok(())
    }

    fn check(&self, browser: &mut Browser, name: &str, folder: &Path) -> Result<u64> {
        let opened = checks::open(browser, folder);
        if self.keep.is_some() {
            std::fs::write(folder.join("screenshot.png"), browser.screenshot()?)?;
        }
        let bytes = opened?;
        if name != "porkchop" {
            checks::handle(browser)?;
        }
        if name == "hostile" {
            let scenario = Scenario::load(crate::root().join(HOSTILE))?;
            checks::stays_text(browser, folder, scenario.name())?;
        }
        Ok(bytes)
    }
}

/// The name of each page, and the arguments that write it. A stored solution saves a search.
fn cases(has_sources: bool) -> Result<Vec<(String, String)>> {
    let mut cases = vec![
        ("porkchop".to_owned(), PORKCHOP.to_owned()),
        (
            "hostile".to_owned(),
            format!("run {HOSTILE} {USUAL_BUDGET}"),
        ),
    ];
    for preset in Scenario::presets() {
        let name = preset?.name().to_owned();
        let stored = format!("data/solutions/{name}.json");
        let own_budget = BUDGETS.iter().find(|(start, _)| name.starts_with(start));
        let arguments = if crate::root().join(&stored).exists() && (has_sources || name != "gtoc8")
        {
            format!("replay {stored}")
        } else {
            format!("run {name} {}", own_budget.map_or(USUAL_BUDGET, |it| it.1))
        };
        cases.push((name, arguments));
    }
    Ok(cases)
}
