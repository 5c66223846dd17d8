//! From the flags to a grid, and from there to the answer and its files.

use std::time::Instant;

use anyhow::{Result, bail};
use clap::ValueEnum;
use periapse_astro_core::constants::DAY;
use periapse_astro_core::time::{self, Span};
use periapse_astro_core::{Body, Epoch, check};
use periapse_missions::Bodies;
use periapse_missions::gravity_assist::{Leg, Plan};
use periapse_missions::internal::{self, Page, REPORT_FILE};
use periapse_missions::porkchop::{self, Grid};
use serde_json::json;

use super::contours;
use super::mission::MissionFlags;
use super::summary::{self, Measure, Notable};
use crate::arguments::{BodyFiles, Output, date, ends, number};
use crate::console::Unsolved;
use crate::repeat::quoted;

const TABLE: &str = "porkchop.csv";
const PLOT: &str = "porkchop.svg";

#[derive(clap::Args)]
pub struct Porkchop {
    /// The body of departure
    from: String,
    /// The body of arrival
    to: String,
    /// The first and last departure
    #[arg(long, value_name = "DATE..DATE", value_parser = |text: &str| ends(text, date), allow_hyphen_values = true)]
    depart: (Epoch, Epoch),
    /// The shortest and longest flight
    #[arg(long, value_name = "MIN..MAX", value_parser = |text: &str| ends(text, number), allow_hyphen_values = true, required_unless_present = "arrive")]
    tof_days: Option<(f64, f64)>,
    /// In place of --tof-days, the first and last arrival
    #[arg(long, value_name = "DATE..DATE", value_parser = |text: &str| ends(text, date), allow_hyphen_values = true, conflicts_with = "tof_days")]
    arrive: Option<(Epoch, Epoch)>,
    /// Departures by flight times or arrivals, or one number for both
    #[arg(long, value_name = "NxM", value_parser = grid, default_value = "300")]
    grid: [usize; 2],
    #[command(flatten)]
    mission: MissionFlags,
    /// What to draw, with commas between; by default C3, or else the total Δv, and the arrival speed
    #[arg(long, value_name = "LIST", value_delimiter = ',')]
    contours: Vec<Measure>,
    /// Find the so many days running whose worst day is best
    #[arg(long, value_name = "N", value_parser = number, allow_hyphen_values = true)]
    launch_period_days: Option<f64>,
    #[command(flatten)]
    files: BodyFiles,
    #[command(flatten)]
    output: Output,
}

impl Porkchop {
    pub fn execute(self) -> Result<()> {
        let bodies = Bodies::load(&self.files.inputs())?;
        let plan = self.plan(&bodies)?;
        let mut warnings = bodies.warnings();
        crate::console::warn(&warnings);
        let remedy = "replace it with --overwrite";
        let folder = self.output.folder(&[TABLE, PLOT, REPORT_FILE], remedy)?;

        let is_plain = self.mission == MissionFlags::default()
            && (self.arrive.is_none() && self.launch_period_days.is_none())
            && (self.contours.iter()).all(|it| [Measure::C3, Measure::VInf].contains(it));
        let has_asymptote = self
            .mission
            .centre
            .is_none_or(|it| it.name != plan.from.name);
        let measures = Measure::of((!is_plain).then_some(&plan), has_asymptote);
        let drawn = self.drawn(&measures)?;
        let (from, leg) = (&plan.from, &plan.legs[0]);
        let porkchop = match is_plain {
            true => porkchop::Porkchop::new(
                &*from.ephemeris,
                &*leg.to.ephemeris,
                plan.window,
                leg.tof_days.clone(),
            ),
            false => porkchop::Porkchop::of(&plan)?,
        };
        let begun = Instant::now();
        let grid = porkchop.points(self.grid).solve()?;
        let seconds = begun.elapsed().as_secs_f64();
        let (rows, shortfall) = self.notable(&grid, &measures)?;
        let hint = (self.mission.revs.is_none().then(|| revs_hint(&plan, &grid))).flatten();
        crate::console::warn(hint.as_slice());
        warnings.extend(hint);

        let title = format!("{} to {}", from.name, leg.to.name);
        let summary = summary::table(&grid, &measures, &rows);
        let written = folder.map_or(Ok(()), |folder| {
            folder.write_with(TABLE, |file| grid.write_csv(file))?;
            let figure = |name: &str, measure: Measure, row: &Notable| {
                let value = internal::number(measure.at(&grid, &row.cell), 5);
                [name.to_owned(), value, measure.words()[1].to_owned()]
            };
            let headline = rows.iter().filter_map(|row| match row.key {
                "least_c3" => Some(figure("least launch C3", Measure::C3, row)),
                "least_v_inf" => Some(figure("least arrival v∞", Measure::VInf, row)),
                "best" => Some(figure(row.name, *measures.last()?, row)),
                _ => None,
            });
            let page = Page {
                title: &title,
                description: "Direct transfers, by date of departure and time of flight",
                headline: headline.collect(),
                cautions: warnings.iter().chain(&shortfall).cloned().collect(),
                summary: summary.clone(),
                commands: vec![["Repeat it.".to_owned(), self.command()]],
                plots: &[contours::plot(
                    &grid,
                    &title,
                    self.arrive.is_some(),
                    &drawn,
                    &rows,
                )?],
                files: vec![TABLE.to_owned()],
                ..Page::default()
            };
            anyhow::Ok(page.write(&folder)?)
        });
        let printed = crate::console::print(&if self.output.json {
            let mut all = json!({"grid": self.grid, "seconds": seconds});
            for row in &rows {
                all[row.key] = summary::fields(&grid, &measures, &row.cell);
            }
            format!("{all}\n")
        } else {
            let [columns, rows] = self.grid;
            format!("{title}: {columns} × {rows} transfers in {seconds:.3} s\n\n{summary}")
        });
        written.and(printed)?;
        shortfall.map_or(Ok(()), |it| Err(Unsolved(it).into()))
    }

    fn plan(&self, bodies: &Bodies) -> Result<Plan> {
        let departures = Span::between(self.depart.0, self.depart.1);
        let arrive = self.arrive.map(|(first, last)| Span::between(first, last));
        let (shortest, longest) = match (self.tof_days, arrive) {
            (_, Some(dates)) if dates.end <= departures.start => {
                bail!("the last arrival must be after the first departure")
            }
            (_, Some(dates)) => (f64::MIN_POSITIVE, (dates.end - departures.start) / DAY),
            (days, None) => days.unwrap_or_default(),
        };
        let arrivals = arrive.unwrap_or(Span {
            start: departures.start + shortest * DAY,
            end: departures.end + longest * DAY,
        });
        let centre = self.mission.centre.unwrap_or(Body::SUN);
        let from = bodies.waypoint_about(centre, &self.from, departures)?;
        let mut leg = Leg::new(
            bodies.waypoint_about(centre, &self.to, arrivals)?,
            shortest..=longest,
        );
        leg.arrive = arrive;
        self.mission.apply(Plan::new(from, departures, vec![leg]))
    }

    fn drawn(&self, known: &[Measure]) -> Result<Vec<Measure>> {
        match self.contours.iter().find(|it| !known.contains(it)) {
            Some(Measure::Mass) => bail!("contours of mass need --launcher, or --mass-kg"),
            Some(_) => bail!("a parking orbit about the centre has no C3 and no declination"),
            None if !self.contours.is_empty() => Ok(self.contours.clone()),
            None if known.contains(&Measure::C3) => Ok(vec![Measure::C3, Measure::VInf]),
            None => Ok(vec![Measure::Dv, Measure::VInf]),
        }
    }

    /// The cells of the table, and what was asked for but cannot be had.
    fn notable(
        &self,
        grid: &Grid<'_>,
        measures: &[Measure],
    ) -> Result<(Vec<Notable>, Option<String>)> {
        let row = |name, key, cell| Notable { name, key, cell };
        let (Some(cheapest), Some(slowest)) =
            (grid.least(|it| it.c3), grid.least(|it| it.arrival_v_inf))
        else {
            return Err(Unsolved("no point of the grid has an arc".to_owned()).into());
        };
        let mut rows = Vec::new();
        rows.extend(
            measures
                .contains(&Measure::C3)
                .then(|| row("least C3", "least_c3", cheapest)),
        );
        rows.push(row("least v∞", "least_v_inf", slowest));
        if !measures.contains(&Measure::Dv) {
            return Ok((rows, None));
        }
        let Some(best) = grid.best() else {
            let (c3, declination) = (cheapest.c3, cheapest.declination_deg());
            let shortfall = format!(
                "no transfer is within the launch's limits on C3 and declination: the least C3 is \
                 {c3:.3} km²/s², at {declination:.1}°"
            );
            return Ok((rows, Some(shortfall)));
        };
        let name = if measures.contains(&Measure::Mass) {
            "most mass"
        } else {
            "least Δv"
        };
        rows.push(row(name, "best", best));
        let Some(days) = self.launch_period_days else {
            return Ok((rows, None));
        };
        let Some([opens, worst, closes]) =
            grid.launch_period(check::positive("the launch period", days)?)
        else {
            let shortfall =
                format!("no {days} days running each have a transfer within the limits");
            return Ok((rows, Some(shortfall)));
        };
        rows.push(row("period opens", "period_opens", opens));
        rows.push(row("its worst day", "period_worst", worst));
        rows.push(row("period closes", "period_closes", closes));
        Ok((rows, None))
    }

    fn command(&self) -> String {
        let dates = |(a, b)| [a, b].map(time::format_utc).join("..");
        let mut flags = match (self.arrive, self.tof_days.unwrap_or_default()) {
            (Some(arrive), _) => format!("--arrive {}", dates(arrive)),
            (None, (shortest, longest)) => format!("--tof-days {shortest}..{longest}"),
        };
        flags += &format!(
            " --grid {}x{}{}",
            self.grid[0],
            self.grid[1],
            self.mission.flags()
        );
        for value in self
            .contours
            .iter()
            .filter_map(ValueEnum::to_possible_value)
        {
            flags += &format!(" --contours {}", value.get_name());
        }
        if let Some(days) = self.launch_period_days {
            flags += &format!(" --launch-period-days {days}");
        }
        let (from, to, depart) = (quoted(&self.from), quoted(&self.to), dates(self.depart));
        format!(
            "periapse porkchop {from} {to} --depart {depart} {flags}{}",
            self.files.flags()
        )
    }
}

/// Says so if a coarse grid of arcs with a revolution has a clearly lower C3.
fn revs_hint(plan: &Plan, grid: &Grid<'_>) -> Option<String> {
    let mut plan = plan.clone();
    plan.legs[0].revs = 1..=1;
    let coarse = porkchop::Porkchop::of(&plan)
        .ok()?
        .points([24; 2])
        .solve()
        .ok()?;
    let [direct, looped] = [grid, &coarse].map(|grid| grid.least(|it| it.c3).map(|it| it.c3));
    (looped? < 0.9 * direct?)
        .then(|| "arcs with a whole revolution leave more cheaply: add --revs 1".to_owned())
}

fn grid(text: &str) -> Result<[usize; 2], std::num::ParseIntError> {
    let (columns, rows) = text
        .split_once(['x', 'X', '×', ','])
        .unwrap_or((text, text));
    Ok([columns.trim().parse()?, rows.trim().parse()?])
}
