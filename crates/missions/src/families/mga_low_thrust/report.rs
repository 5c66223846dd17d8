//! A flight's table and rows, its thrust arcs, and its throttle, mass and power against time.

use std::fmt::Write;

use periapse_astro_core::constants::DAY;
use serde_json::json;

use super::model::Route;
use super::solution::Solution;
use crate::figure::{Plot, Role, Style};
use crate::patched::figures::View;
use crate::thrust::{Row, row};
use crate::{Report, Result};

pub(super) fn of(route: &Route, solution: &Solution) -> Result<Report> {
    let (rows, engine) = (&solution.rows, &route.craft.engine);
    let mut report = solution
        .trajectory
        .report_of_events(&route.plan, "impulses")?;
    match route.craft.is_timed {
        true => report.name_objective("duration", "days"),
        false => report.name_objective("final mass", "kg"),
    }
    if route.craft.is_traded {
        report.name_objective("duration", "days");
    }
    let arcs: Vec<_> = (rows.chunk_by(|a, b| a.leg == b.leg && a.is_on() == b.is_on()))
        .filter(|arc| arc[0].is_on())
        .collect();
    let days: f64 = arcs
        .iter()
        .map(|arc| (arc[arc.len() - 1].time - arc[0].time) / DAY)
        .sum();
    let (dv, mass, [position, velocity]) =
        (solution.thrust_dv, solution.final_mass, solution.defects);
    let _ = writeln!(
        report.summary,
        "engine     {dv:.4} km/s in {} arcs and {days:.1} days, which leaves {mass:.3} of {:.3} kg\n\
         defects    {position:.1e} km and {velocity:.1e} km/s in all, from each of {} rows to the next",
        arcs.len(),
        rows[0].mass,
        rows.len()
    );
    report.set("launch_mass_kg", rows[0].mass);
    report.set("final_mass_kg", mass);
    report.set("thrust_dv_km_s", dv);
    report.set("total_dv_km_s", dv + solution.trajectory.total_dv());
    report.set(
        "defects",
        json!({"position_km": position, "velocity_km_s": velocity}),
    );
    report.add_file("trajectory.csv", row::csv(rows)?);

    let view = View::of(&route.plan);
    for arc in &arcs {
        let track = arc.iter().map(|row| view.sample(row.time, &row.state.r));
        report.scene =
            (report.scene.take()).map(|it| it.with("thrust", Role::Reference, track.clone()));
        if let Some(map) = report.plots.first_mut() {
            *map =
                std::mem::take(map).with("thrust", Style::Line, track.map(|[_, x, y, _]| [x, y]));
        }
    }
    let history = |name, title, up, value: &dyn Fn(&Row) -> f64| {
        let plot = Plot::new(name, title, ["date", "UTC"], up).dated_x();
        (rows.chunk_by(|a, b| a.leg == b.leg)).fold(plot, |plot, leg| {
            plot.with(
                "",
                Style::Line,
                leg.iter().map(|row| [row.time, value(row)]),
            )
        })
    };
    let percent = |row: &Row| {
        (100.0 * row.thrust.norm() / engine.performance(row.state.r.norm())[0].max(1e-30))
            .min(100.0)
    };
    report.plots.push(history(
        "throttle",
        "Throttle",
        ["throttle", "% of full thrust"],
        &percent,
    ));
    report
        .plots
        .push(history("mass", "Mass", ["mass", "kg"], &|row| row.mass));
    if engine.power(1.0).is_some() {
        let power = |row: &Row| engine.power(row.state.r.norm()).unwrap_or(0.0);
        report.plots.push(history(
            "power",
            "Power for the thrusters",
            ["power", "kW"],
            &power,
        ));
    }
    Ok(report)
}
