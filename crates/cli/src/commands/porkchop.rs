//! `porkchop`.

use std::time::Instant;

use anyhow::Result;
use periapse_astro_core::Epoch;
use periapse_astro_core::constants::DAY;
use periapse_astro_core::time::{self, Span};
use periapse_missions::Bodies;
use periapse_missions::internal::{self, Page, REPORT_FILE};
use periapse_missions::porkchop::{self, Cell};
use serde_json::json;

use crate::arguments::{BodyFiles, Output, date, number};
use crate::console::Unsolved;
use crate::contour_plot;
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
    #[arg(long, value_name = "MIN..MAX", value_parser = |text: &str| ends(text, number), allow_hyphen_values = true)]
    tof_days: (f64, f64),
    /// Departures by flight times, or one number for both
    #[arg(long, value_name = "NxM", value_parser = grid, default_value = "300")]
    grid: [usize; 2],
    #[command(flatten)]
    files: BodyFiles,
    #[command(flatten)]
    output: Output,
}

impl Porkchop {
    pub fn execute(self) -> Result<()> {
        let (departures, (shortest, longest)) =
            (Span::between(self.depart.0, self.depart.1), self.tof_days);
        let arrivals = Span {
            start: departures.start + shortest * DAY,
            end: departures.end + longest * DAY,
        };
        let bodies = Bodies::load(&self.files.inputs())?;
        let (from, to) = (
            bodies.waypoint(&self.from, departures)?,
            bodies.waypoint(&self.to, arrivals)?,
        );
        crate::console::warn(&bodies.warnings());
        let folder = self
            .output
            .folder(&[TABLE, PLOT, REPORT_FILE], "replace it with --overwrite")?;

        let begun = Instant::now();
        let days = shortest..=longest;
        let grid = porkchop::Porkchop::new(&*from.ephemeris, &*to.ephemeris, departures, days)
            .points(self.grid)
            .solve()?;
        let seconds = begun.elapsed().as_secs_f64();
        let (Some(cheapest), Some(slowest)) = (
            grid.least(|cell| cell.c3),
            grid.least(|cell| cell.arrival_v_inf),
        ) else {
            return Err(Unsolved("no point of the grid has an arc".to_owned()).into());
        };

        let title = format!("{} to {}", from.name, to.name);
        let summary = summary(&cheapest, &slowest);
        let written = folder.map_or(Ok(()), |folder| {
            folder.write_with(TABLE, |file| grid.write_csv(file))?;
            let figure = |name: &str, value, unit: &str| {
                [name.to_owned(), internal::number(value, 5), unit.to_owned()]
            };
            let page = Page {
                title: &title,
                description: "Direct transfers, by date of departure and time of flight",
                headline: vec![
                    figure("least launch C3", cheapest.c3, "km²/s²"),
                    figure("least arrival v∞", slowest.arrival_v_inf, "km/s"),
                ],
                cautions: bodies.warnings(),
                summary: summary.clone(),
                commands: vec![["Repeat it.".to_owned(), self.command()]],
                plots: &[contour_plot::plot(&grid, &title, &cheapest, &slowest)?],
                files: vec![TABLE.to_owned()],
                ..Page::default()
            };
            anyhow::Ok(page.write(&folder)?)
        });
        let printed = crate::console::print(&if self.output.json {
            let fields = |cell: &Cell| json!({"departure_utc": time::format_utc(cell.departure()), "tof_days": cell.tof_days, "c3_km2_s2": cell.c3, "v_inf_km_s": cell.arrival_v_inf});
            let all = json!({"grid": self.grid, "seconds": seconds, "least_c3": fields(&cheapest), "least_v_inf": fields(&slowest)});
            format!("{all}\n")
        } else {
            let [columns, rows] = self.grid;
            format!("{title}: {columns} × {rows} transfers in {seconds:.3} s\n\n{summary}")
        });
        written.and(printed)
    }

    fn command(&self) -> String {
        let [first, last] = [self.depart.0, self.depart.1].map(time::format_utc);
        let ((shortest, longest), [columns, rows]) = (self.tof_days, self.grid);
        format!(
            "periapse porkchop {} {} --depart {first}..{last} --tof-days {shortest}..{longest} \
             --grid {columns}x{rows}{}",
            quoted(&self.from),
            quoted(&self.to),
            self.files.flags()
        )
    }
}

fn summary(cheapest: &Cell, slowest: &Cell) -> String {
    let row = |name: &str, cell: &Cell| {
        let (date, days) = (time::format_utc(cell.departure()), cell.tof_days);
        format!(
            "{name:<10}{date:<17.10} {days:>6.1} {:>11.3} {:>16.3}\n",
            cell.c3, cell.arrival_v_inf
        )
    };
    format!(
        "{:10}departure (UTC)     days   C3 km²/s²  arrival v∞ km/s\n{}{}",
        "",
        row("least C3", cheapest),
        row("least v∞", slowest),
    )
}

fn ends<T>(text: &str, parse: fn(&str) -> Result<T, String>) -> Result<(T, T), String> {
    let (first, last) = text
        .split_once("..")
        .ok_or("give both ends, with `..` between them")?;
    Ok((parse(first)?, parse(last)?))
}

fn grid(text: &str) -> Result<[usize; 2], std::num::ParseIntError> {
    let (columns, rows) = text
        .split_once(['x', 'X', '×', ','])
        .unwrap_or((text, text));
    Ok([columns.trim().parse()?, rows.trim().parse()?])
}
