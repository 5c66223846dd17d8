//! The answer of `run` and `replay`: what is printed, and the files.

use anyhow::Result;
use periapse_missions::RunResult;

use crate::arguments::Output;
use crate::console::Unsolved;
use crate::repeat;
use periapse_missions::internal::{Folder, RESULT_FILE, write_derived};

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
        let stored = folder
            .as_ref()
            .map_or(Ok(()), |it| it.write(RESULT_FILE, &json));
        let printed = crate::console::print(&match (self.json, &stored) {
            (true, _) => json,
            (false, Ok(())) => table(result),
            (false, Err(_)) => format!(
                "{}\n{RESULT_FILE} could not be written. Save what follows, and replay it.\n{json}",
                table(result)
            ),
        });
        crate::console::warn(&result.warnings);
        stored?;
        folder.map_or(Ok(()), |folder| {
            write_derived(result, &folder, repeat::commands(result, path))
        })?;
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
