//! `verify-gtoc8`.

use std::collections::BTreeMap;
use std::fmt::Write;
use std::path::PathBuf;

use periapse_missions::gtoc8::{Catalogue, Solution, Verdict};

use crate::console::Unsolved;

/// A person is shown this many violations of one rule in one file; `--json` lists them all.
const MAX_SHOWN: usize = 10;

#[derive(clap::Args)]
pub struct VerifyGtoc8 {
    /// The folder of sc1.txt, sc2.txt, sc3.txt and observations.txt
    #[arg(value_name = "DIR")]
    folder: PathBuf,
    /// The catalogue of radio sources: JPL's gtoc8_radiosources.txt
    #[arg(long, value_name = "FILE")]
    sources: PathBuf,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
}

impl VerifyGtoc8 {
    pub fn execute(self) -> anyhow::Result<()> {
        let catalogue = Catalogue::load(&self.sources)?;
        let verdict = Solution::load(&self.folder)?.verify(&catalogue);
        crate::console::print(&if self.json {
            serde_json::to_string_pretty(&verdict)? + "\n"
        } else {
            table(&verdict)
        })?;
        match verdict.violations.as_slice() {
            [] => Ok(()),
            [only] => Err(Unsolved(format!("the solution is not valid: {only}")).into()),
            [first, rest @ ..] => Err(Unsolved(format!(
                "the solution is not valid: {first}, and {} more",
                rest.len()
            ))
            .into()),
        }
    }
}

fn table(verdict: &Verdict) -> String {
    let mut text = format!(
        "{verdict}valid      {}\n",
        if verdict.valid {
            "yes"
        } else {
            "NO, so J does not count\n"
        }
    );
    let mut counts = BTreeMap::new();
    for violation in &verdict.violations {
        let count = counts.entry((violation.file, violation.rule)).or_insert(0);
        *count += 1;
        if *count <= MAX_SHOWN {
            let _ = writeln!(text, "{violation}");
        }
    }
    let hidden: usize = counts
        .values()
        .map(|count| count.saturating_sub(MAX_SHOWN))
        .sum();
    if hidden > 0 {
        let _ = writeln!(
            text,
            "and {hidden} more of the same rules, which --json lists"
        );
    }
    text
}
