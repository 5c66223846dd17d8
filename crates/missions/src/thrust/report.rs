//! What the report of every flight with thrust has: its rows as a file, and its throttle and mass.

use std::fmt::Write;

use periapse_astro_core::constants::DAY;
use serde_json::json;

use super::{Row, row};
use crate::figure::{Plot, Style};
use crate::{Report, Result};

/// The runs of rows in which the engine is on.
pub(crate) fn burns(rows: &[Row]) -> impl Iterator<Item = &[Row]> {
    rows.chunk_by(|a, b| a.leg == b.leg && a.is_on() == b.is_on())
        .filter(|arc| arc[0].is_on())
}

/// `value` against the date, with a line for each leg. `up` is its name and unit.
pub(crate) fn history(
    rows: &[Row],
    [name, title]: [&str; 2],
    up: [&str; 2],
    value: impl Fn(&Row) -> f64,
) -> Plot {
    let plot = Plot::new(name, title, ["date", "UTC"], up).dated_x();
    let add = |plot: Plot, leg: &[Row]| {
        plot.with(
            "",
            Style::Line,
            leg.iter().map(|row| [row.time, value(row)]),
        )
    };
    rows.chunk_by(|a, b| a.leg == b.leg).fold(plot, add)
}

/// Adds the engine's work: its Δv, the mass that it leaves, and the sums of the rows' `defects`. `full` is the most
/// thrust at a row.
pub(crate) fn add_engine(
    report: &mut Report,
    rows: &[Row],
    [dv, mass]: [f64; 2],
    defects: [f64; 2],
    full: impl Fn(&Row) -> f64,
) -> Result<()> {
    let (count, days) = burns(rows).fold((0, 0.0), |(count, days), arc| {
        (
            count + 1,
            days + (arc[arc.len() - 1].time - arc[0].time) / DAY,
        )
    });
    let how = if count > 0 {
        format!(" in {count} arcs and {days:.1} days")
    } else {
        String::new()
    };
    let [position, velocity] = defects;
    let _ = writeln!(
        report.summary,
        "engine     {dv:.4} km/s{how}, which leaves {mass:.3} of {:.3} kg\n\
         defects    {position:.1e} km and {velocity:.1e} km/s in all, from each of {} rows to the next",
        rows[0].mass,
        rows.len()
    );
    report.set("launch_mass_kg", rows[0].mass);
    report.set("final_mass_kg", mass);
    report.set("thrust_dv_km_s", dv);
    report.set(
        "defects",
        json!({"position_km": position, "velocity_km_s": velocity}),
    );
    report.add_file("trajectory.csv", row::csv(rows)?);
    if count > 0 {
        let percent = |row: &Row| (100.0 * row.thrust.norm() / full(row).max(1e-30)).min(100.0);
        report.plots.push(history(
            rows,
            ["throttle", "Throttle"],
            ["throttle", "% of full thrust"],
            percent,
        ));
    }
    report
        .plots
        .push(history(rows, ["mass", "Mass"], ["mass", "kg"], |row| {
            row.mass
        }));
    Ok(())
}

/// A map of the rows at these places, with the thrust over the path.
pub(crate) fn map(plot: Plot, rows: &[Row], place: impl Fn(&Row) -> [f64; 2]) -> Plot {
    let thrust = burns(rows).flat_map(|arc| arc.iter().map(&place).chain([[f64::NAN; 2]]));
    let plot = plot
        .equal_scales()
        .with("path", Style::Line, rows.iter().map(&place));
    match rows.iter().any(Row::is_on) {
        true => plot.with("thrust", Style::Line, thrust),
        false => plot,
    }
}

/// A circle about a place on a map.
pub(crate) fn circle([x, y]: [f64; 2], radius: f64) -> impl Iterator<Item = [f64; 2]> {
    (0..=72)
        .map(move |it| (f64::from(it) * 5.0).to_radians().sin_cos())
        .map(move |(sin, cos)| [x + radius * cos, y + radius * sin])
}
