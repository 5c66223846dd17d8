//! The answer of `run` and `replay`: what is printed, and the files.

use anyhow::Result;
use periapse_astro_core::Epoch;
use periapse_missions::RunResult;

use crate::Unsolved;
use crate::arguments::Output;
use crate::folder::Folder;
use crate::report::Page;

pub const RESULT: &str = "result.json";

impl Output {
    /// Prints the answer and writes the files, and tries each even if the other fails. `path` is
    /// that of the scenario file, if one was read.
    pub fn deliver(
        &self,
        result: &RunResult,
        path: Option<&str>,
        folder: Option<Folder>,
    ) -> Result<()> {
        let json = result.to_json()?;
        let stored = folder.as_ref().map_or(Ok(()), |it| it.write(RESULT, &json));
        let printed = crate::print(&match (self.json, &stored) {
            (true, _) => json,
            (false, Ok(())) => table(result),
            (false, Err(_)) => format!(
                "{}\n{RESULT} could not be written. Save what follows, and replay it.\n{json}",
                table(result)
            ),
        });
        crate::warn(&result.warnings);
        stored?;
        folder.map_or(Ok(()), |folder| write_others(result, path, &folder))?;
        printed?;
        if !result.verified {
            let failures = result.report.failures.join("; ");
            return Err(
                Unsolved(format!("the best solution failed verification: {failures}")).into(),
            );
        }
        Ok(())
    }
}

/// Everything that `replay` can make again from the stored result.
fn write_others(result: &RunResult, path: Option<&str>, folder: &Folder) -> Result<()> {
    let mut names = vec![RESULT.to_owned()];
    for (name, text) in &result.report.files {
        folder.write(name, text)?;
        names.push(name.clone());
    }
    for (stem, oem) in &result.report.ephemerides {
        let name = format!("{stem}.oem");
        folder.write(&name, &oem.to_text(Epoch::now()?))?;
        names.push(name);
    }
    Page::of(result, path, names).write(folder)
}

fn table(result: &RunResult) -> String {
    let RunResult {
        scenario,
        evaluations,
        seconds,
        seed,
        stopped_by,
        ..
    } = result;
    let title = [scenario.name(), scenario.description()].join(": ");
    let verdict = if result.verified {
        "yes, flown again by numerical integration"
    } else {
        "NO"
    };
    format!(
        "{}\n\n{}verified   {verdict}\n\
         search     {evaluations} evaluations in {seconds:.2} s, seed {seed}; {stopped_by}\n",
        title.trim_end_matches(": "),
        result.report.summary,
    )
}
