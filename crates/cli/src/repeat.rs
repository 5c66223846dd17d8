//! The commands that repeat a run, for its report.

use std::path::PathBuf;

use periapse_missions::{RunResult, Scenario};

/// What each does, and the command. `path` is that of the scenario file, if this run read one.
pub fn commands(result: &RunResult, path: Option<&str>) -> Vec<[String; 2]> {
    let RunResult {
        scenario,
        evaluations,
        seconds,
        stopped_by,
        stop_rules,
        ..
    } = result;
    let is_preset =
        Scenario::preset(scenario.name()).is_ok_and(|preset| preset.source() == scenario.source());
    let mut caption = format!(
        "Repeat the search, which took {evaluations} evaluations and {seconds:.2} s ({stopped_by})."
    );
    let scenario = if is_preset {
        scenario.name()
    } else {
        caption += " The scenario file is at the foot of this page.";
        path.unwrap_or("scenario.toml")
    };
    if stop_rules.max_seconds.is_some() || stopped_by == "interrupted" {
        caption += " A search that the clock or Ctrl-C ends may end elsewhere.";
    }
    let file = |path: &Option<PathBuf>| Some(quoted(&path.as_ref()?.to_string_lossy()));
    let flags = [
        ("seed", Some(result.seed.to_string())),
        (
            "max-evals",
            stop_rules.max_evaluations.map(|it| it.to_string()),
        ),
        (
            "max-seconds",
            stop_rules.max_seconds.map(|it| it.to_string()),
        ),
        ("target", stop_rules.target.map(|it| it.to_string())),
        ("sources", file(&result.sources)),
    ];
    let flags: String = (flags.into_iter())
        .filter_map(|(flag, value)| Some(format!(" --{flag} {}", value?)))
        .collect();
    let files = file_flags(&result.kernels, &result.bodies);
    let search = [
        caption,
        format!("periapse run {}{flags}{files}", quoted(scenario)),
    ];
    let replay = [
        "Fly this very solution again, and verify it.",
        "periapse replay result.json",
    ];
    // A point that was given has no search to repeat.
    let search = (*evaluations > 0).then_some(search);
    search
        .into_iter()
        .chain([replay.map(str::to_owned)])
        .collect()
}

/// The flags that give these files, each after a space.
pub fn file_flags(kernels: &[PathBuf], bodies: &[PathBuf]) -> String {
    let flags = [("kernel", kernels), ("bodies", bodies)].map(|(flag, paths)| {
        let one = |path: &PathBuf| format!(" --{flag} {}", quoted(&path.to_string_lossy()));
        paths.iter().map(one).collect::<String>()
    });
    flags.concat()
}

/// One word of a command, for a POSIX shell.
pub fn quoted(word: &str) -> String {
    let is_plain = |c: char| c.is_ascii_alphanumeric() || "_-+.,/:".contains(c);
    if !word.is_empty() && word.chars().all(is_plain) {
        word.to_owned()
    } else {
        format!("'{}'", word.replace('\'', r"'\''"))
    }
}
