//! JPL's files: three trajectories and the observations.

use std::fmt::Write;
use std::path::Path;

use periapse_astro_core::{State, Vector3, internal::text};
use periapse_dynamics::Craft;

use super::rules::{DAY, EPOCH_MJD, time_of};
use crate::{Error, Result};

pub(crate) const TRAJECTORY_FILES: [&str; 3] = ["sc1.txt", "sc2.txt", "sc3.txt"];
pub(crate) const OBSERVATION_FILE: &str = "observations.txt";

/// A date of 16 digits has 11 decimals.
const TICKS_A_DAY: i64 = 100_000_000_000;
const FRAME: &str =
    "# Geocentric, in the ecliptic and equinox of J2000. Numbers to 16 significant digits.";

/// A line of a trajectory file.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Row {
    pub craft: Craft,
    pub thrust: Vector3<f64>,
}

/// A line of the observation file.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Entry {
    pub time: f64,
    pub source: f64,
    pub weight: f64,
    pub height: f64,
    pub positions: [Vector3<f64>; 3],
    pub direction: Vector3<f64>,
}

/// A solution in JPL's formats, read but not yet verified.
#[derive(Clone, Debug)]
#[doc(alias = "submission")]
pub struct Solution {
    /// Each row comes with its line.
    pub(crate) trajectories: [Vec<(usize, Row)>; 3],
    pub(crate) observations: Vec<(usize, Entry)>,
}

impl Solution {
    /// Reads `sc1.txt`, `sc2.txt`, `sc3.txt` and `observations.txt` from a folder.
    ///
    /// # Errors
    /// A file that cannot be read, and those of [`Self::parse`].
    pub fn load(folder: impl AsRef<Path>) -> Result<Self> {
        let read = |name| text::read(folder.as_ref().join(name));
        let [first, second, third] = TRAJECTORY_FILES.map(read);
        Self::parse([&first?, &second?, &third?], &read(OBSERVATION_FILE)?)
    }

    /// Takes the texts of those files.
    ///
    /// # Errors
    /// A row that is not as many numbers as its format has, with its line, or an empty trajectory.
    pub fn parse(trajectories: [&str; 3], observations: &str) -> Result<Self> {
        let [first, second, third] =
            [0, 1, 2].map(|craft| read_trajectory(trajectories[craft], TRAJECTORY_FILES[craft]));
        let entry = |(line, values): (usize, [f64; 16])| {
            let vector = |at: usize| Vector3::from_column_slice(&values[at..at + 3]);
            let [mjd, source, weight, height, ..] = values;
            let (positions, direction) = ([4, 7, 10].map(vector), vector(13));
            (
                line,
                Entry {
                    time: time_of(mjd),
                    source,
                    weight,
                    height,
                    positions,
                    direction,
                },
            )
        };
        Ok(Self {
            trajectories: [first?, second?, third?],
            observations: table(observations, OBSERVATION_FILE)?.map(entry).collect(),
        })
    }
}

fn read_trajectory(content: &str, name: &str) -> Result<Vec<(usize, Row)>> {
    let row = |(line, [mjd, x, y, z, vx, vy, vz, mass, thrust @ ..]): (usize, [f64; 11])| {
        let craft = Craft::new(time_of(mjd), State::new([x, y, z], [vx, vy, vz]), mass);
        (
            line,
            Row {
                craft,
                thrust: thrust.into(),
            },
        )
    };
    let rows: Vec<_> = table(content, name)?.map(row).collect();
    if rows.is_empty() {
        return Err(Error::Input {
            origin: name.to_owned(),
            line: None,
            message: "the file has no rows".to_owned(),
        });
    }
    Ok(rows)
}

/// The line and numbers of each row of the file called `origin`.
pub(crate) fn table<const N: usize>(
    content: &str,
    origin: &str,
) -> Result<impl Iterator<Item = (usize, [f64; N])>> {
    let rows = text::rows(content, N).map_err(|error| match error {
        periapse_astro_core::Error::Line { line, reason } => Error::Input {
            origin: origin.to_owned(),
            line: Some(line),
            message: reason,
        },
        other => other.into(),
    })?;
    Ok(rows
        .into_iter()
        .map(|row| (row.line, std::array::from_fn(|column| row.values[column]))))
}

/// A time in units of the last digit of its date.
pub(crate) fn ticks(time: f64) -> i64 {
    (time / DAY * TICKS_A_DAY as f64).round() as i64
}

pub(crate) fn time_of_ticks(ticks: i64) -> f64 {
    ticks as f64 / TICKS_A_DAY as f64 * DAY
}

/// The text for the spacecraft with this `number`, from one.
pub(crate) fn trajectory_text(number: usize, rows: &[Row]) -> String {
    let mut text = format!(
        "# GTOC8 VLBI Radio Source Mapping\n# Spacecraft Number {number}\n{FRAME}\n\
         # The thrust is constant from each line to the next. A step in it is two lines at one time.\n\
         # Time (MJD), x y z (km), vx vy vz (km/s), mass (kg), thrust x y z (N)\n"
    );
    for Row { craft, thrust } in rows {
        write_date(&mut text, craft.time);
        end_line(&mut text, craft.to_array().iter().chain(thrust));
    }
    text + "# END OF FILE\n"
}

pub(crate) fn observation_text(entries: &[Entry]) -> String {
    let mut text = format!(
        "# GTOC8 VLBI Radio Source Mapping\n# Observations\n{FRAME}\n\
         # Time (MJD), source, P, h (km), x y z (km) of spacecraft 1, 2 and 3, observing direction\n"
    );
    for entry in entries {
        write_date(&mut text, entry.time);
        let _ = write!(text, " {:4} {}", entry.source, entry.weight);
        let vectors = entry.positions.iter().chain([&entry.direction]).flatten();
        end_line(&mut text, [&entry.height].into_iter().chain(vectors));
    }
    text + "# END OF FILE\n"
}

/// In whole numbers, since a date as one `f64` has barely these digits.
fn write_date(text: &mut String, time: f64) {
    let ticks = ticks(time);
    let _ = write!(
        text,
        "{}.{:011}",
        EPOCH_MJD as i64 + ticks / TICKS_A_DAY,
        ticks % TICKS_A_DAY
    );
}

/// Numbers as C's `%23.15e` writes them.
fn end_line<'a>(text: &mut String, numbers: impl Iterator<Item = &'a f64>) {
    for number in numbers {
        let written = format!("{:.15e}", number + 0.0);
        let (digits, exponent) = written.split_once('e').unwrap_or((&written, "0"));
        let _ = write!(
            text,
            " {digits:>18}e{:+03}",
            exponent.parse::<i32>().unwrap_or(0)
        );
    }
    text.push('\n');
}
