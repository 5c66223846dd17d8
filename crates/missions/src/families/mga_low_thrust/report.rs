//! A flight's table and rows, its thrust arcs, and its throttle, mass and power against time.

use super::model::Route;
use super::solution::Solution;
use crate::figure::{Role, Style};
use crate::patched::figures::View;
use crate::thrust::Row;
use crate::thrust::report::{add_engine, burns, history};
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
    let (dv, full) = (solution.thrust_dv, |row: &Row| {
        engine.performance(row.state.r.norm())[0]
    });
    report.set("total_dv_km_s", dv + solution.trajectory.total_dv());

    let view = View::of(&route.plan);
    for arc in burns(rows) {
        let track = arc.iter().map(|row| view.sample(row.time, &row.state.r));
        report.scene =
            (report.scene.take()).map(|it| it.with("thrust", Role::Reference, track.clone()));
        if let Some(map) = report.plots.first_mut() {
            *map =
                std::mem::take(map).with("thrust", Style::Line, track.map(|[_, x, y, _]| [x, y]));
        }
    }
    add_engine(
        &mut report,
        rows,
        [dv, solution.final_mass],
        solution.defects,
        full,
    )?;
    if engine.power(1.0).is_some() {
        let power = |row: &Row| engine.power(row.state.r.norm()).unwrap_or(0.0);
        report.plots.push(history(
            rows,
            ["power", "Power for the thrusters"],
            ["power", "kW"],
            power,
        ));
    }
    Ok(report)
}
