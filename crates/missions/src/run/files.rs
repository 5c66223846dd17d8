//! The files of a result: its report, plots and tables.

use std::path::Path;

use periapse_astro_core::Epoch;
use periapse_astro_core::constants::DAY;
use periapse_astro_core::time::{format_utc, from_seconds_past_j2000};

use super::RunResult;
use crate::figure::{Role, Scene};
use crate::output::Folder;
use crate::output::html::{Page, number};
use crate::{Error, Result};

/// The name of a stored result.
pub const RESULT_FILE: &str = "result.json";

impl RunResult {
    /// The interactive report, as one HTML page that needs no other file and no network. A result
    /// that was [loaded](Self::load) has no figures until it is [replayed](crate::Mission::replay).
    pub fn to_html(&self) -> String {
        Page::of(self).small_enough()
    }

    /// Writes what `periapse run --out` does into `folder`: `result.json`, `report.html`, each plot
    /// as SVG, and the mission's own files. Each is written whole or not at all, in place of any
    /// file of its name.
    ///
    /// # Errors
    /// [`Error::Write`] for the first file that cannot be written.
    pub fn write_files(&self, folder: impl AsRef<Path>) -> Result<()> {
        let path = folder.as_ref().to_owned();
        let folder = Folder::prepare(&path).map_err(|source| Error::Write { path, source })?;
        self.save(folder.path_of(RESULT_FILE))?;
        write_derived(self, &folder, Vec::new())
    }
}

/// Writes everything that a replay can make again from the stored result. The report shows the
/// `commands`, each after what it does.
pub fn write_derived(
    result: &RunResult,
    folder: &Folder,
    commands: Vec<[String; 2]>,
) -> Result<()> {
    let mut files = vec![RESULT_FILE.to_owned()];
    for (name, text) in &result.report.files {
        folder.write(name, text)?;
        files.push(name.clone());
    }
    for (stem, oem) in &result.report.ephemerides {
        let name = format!("{stem}.oem");
        // A clock that is set before 1970 only spoils the date of creation.
        folder.write(&name, &oem.to_text(Epoch::now().unwrap_or_default()))?;
        files.push(name);
    }
    Page {
        commands,
        files,
        ..Page::of(result)
    }
    .write(folder)
}

impl<'a> Page<'a> {
    fn of(result: &'a RunResult) -> Self {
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
            scene: report.scene.as_ref(),
            front: report.front.as_ref(),
            plots: &report.plots,
            search_plots: &report.search_plots,
            scenario: result.scenario.source(),
            ..Self::default()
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
