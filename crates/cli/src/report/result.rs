//! The page of a run.

use std::path::PathBuf;

use periapse_astro_core::constants::DAY;
use periapse_astro_core::time::{format_utc, from_seconds_past_j2000};
use periapse_missions::figure::{Role, Scene};
use periapse_missions::{RunResult, Scenario};

use super::{Page, number};

impl<'a> Page<'a> {
    /// `path` is that of the scenario file, if this run read one.
    pub fn of(result: &'a RunResult, path: Option<&str>, files: Vec<String>) -> Self {
        let report = &result.report;
        let objective = (report.objectives.iter().take(1)).map(|axis| {
            let value = number(result.objective, 6);
            [axis.name.clone(), value, axis.unit.clone()]
        });
        let dates = report.scene.as_ref().and_then(dates).unwrap_or_default();
        Self {
            title: result.scenario.name(),
            description: result.scenario.description(),
            verified: Some(result.verified),
            cautions: [&report.failures[..], &result.warnings].concat(),
            headline: objective.chain(dates).collect(),
            summary: report.summary.clone(),
            commands: commands(result, path),
            scene: report.scene.as_ref(),
            front: report.front.as_ref(),
            plots: &report.plots,
            search_plots: &report.search_plots,
            files,
            scenario: result.scenario.source(),
        }
    }
}

/// When the flight starts and ends, and how long it takes.
fn dates(scene: &Scene) -> Option<Vec<[String; 3]>> {
    let craft = scene.tracks.iter().filter(|it| it.role == Role::Craft);
    let times = craft.flat_map(|track| &track.samples).map(|it| it[0]);
    let (start, end) = (times.clone().reduce(f64::min)?, times.reduce(f64::max)?);
    let figure = |name: &str, value, unit: &str| [name.to_owned(), value, unit.to_owned()];
    let Some([zero, unit]) = scene.calendar else {
        return Some(vec![figure(
            "duration",
            number(end - start, 5),
            &scene.time_unit,
        )]);
    };
    let day = |time: f64| -> Option<String> {
        let date = format_utc(from_seconds_past_j2000(zero + unit * time).ok()?);
        Some(date.split('T').take(1).collect())
    };
    let duration = match unit * (end - start) {
        seconds @ ..DAY => figure("duration", number(seconds, 5), "s"),
        seconds => figure("duration", number(seconds / DAY, 5), "days"),
    };
    Some(vec![
        figure("start", day(start)?, "UTC"),
        figure("end", day(end)?, "UTC"),
        duration,
    ])
}

fn commands(result: &RunResult, path: Option<&str>) -> Vec<[String; 2]> {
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
