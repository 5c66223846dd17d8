//! A transfer's table, its elements against time, and its path.

use std::fmt::Write;

use periapse_astro_core::conic::Elements;
use periapse_astro_core::constants::DAY;
use periapse_astro_core::time;
use serde_json::json;

use super::model::Transfer;
use super::solution::Solution;
use crate::figure::{Plot, Role, Scene, Style};
use crate::thrust::report::{add_engine, circle, history, map};
use crate::thrust::{Row, row};
use crate::{Report, Result};

pub(super) fn of(transfer: &Transfer, solution: &Solution) -> Result<Report> {
    let (rows, centre, last) = (
        &solution.rows,
        transfer.centre,
        solution.rows[solution.rows.len() - 1],
    );
    let (objective, name, unit) = match transfer.is_timed {
        true => (solution.days, "duration", "days"),
        false => (solution.propellant, "propellant", "kg"),
    };
    let mut report = Report::new(objective, solution.failures.clone());
    report.name_objective(name, unit);
    report.summary = format!(
        "{:<6} {:<24} {:>12} {:>9} {:>8} {:>8} {:>8} {:>8}\n",
        "", "date, UTC", "a, km", "e", "i, °", "node", "ω", "ν"
    );
    for ((end, row), orbit) in [("start", rows[0]), ("end", last)]
        .into_iter()
        .zip(&solution.elements)
    {
        let date = time::format_utc(time::from_seconds_past_j2000(row.time)?);
        let (a, e) = (orbit.semi_major_axis(), orbit.eccentricity);
        let [i, node, argument, anomaly] = [
            orbit.inclination,
            orbit.node,
            orbit.argument_of_periapsis,
            orbit.true_anomaly,
        ]
        .map(f64::to_degrees);
        let _ = writeln!(
            report.summary,
            "{end:<6} {date:<24} {a:>12.3} {e:>9.6} {i:>8.4} {node:>8.3} {argument:>8.3} {anomaly:>8.3}"
        );
        let fields = json!({
            "utc": date, "semi_major_axis_km": a, "eccentricity": e, "inclination_deg": i, "node_deg": node,
            "argument_of_periapsis_deg": argument, "true_anomaly_deg": anomaly,
        });
        report.set(end, fields);
    }
    let (
        Solution {
            days,
            revolutions,
            propellant,
            ..
        },
        lowest,
    ) = (solution, solution.lowest - centre.radius);
    let _ = writeln!(
        report.summary,
        "\ntransfer   {days:.4} days ({:.3} hours) and {revolutions:.2} revolutions, with the periapsis at least {lowest:.1} km high",
        24.0 * days
    );
    for (name, value) in [
        ("duration_days", days),
        ("revolutions", revolutions),
        ("propellant_kg", propellant),
        ("lowest_periapsis_altitude_km", &lowest),
    ] {
        report.set(name, *value);
    }

    let plane = Plot::new(
        "equator",
        "The path, from above the pole",
        ["x", "km"],
        ["y", "km"],
    );
    let plane = map(plane, rows, |row| [row.state.r.x, row.state.r.y]);
    report
        .plots
        .push(plane.with(centre.name, Style::Guide, circle([0.0; 2], centre.radius)));
    let element = |of: fn(Elements) -> f64| {
        move |row: &Row| Elements::from_state(centre.mu, &row.state).map_or(f64::NAN, of)
    };
    report.plots.extend([
        history(
            rows,
            ["axis", "Semi-major axis"],
            ["semi-major axis", "km"],
            element(|it| it.semi_major_axis()),
        ),
        history(
            rows,
            ["periapsis", "Periapsis"],
            ["distance from the centre", "km"],
            element(|it| it.periapsis()),
        ),
        history(
            rows,
            ["inclination", "Inclination"],
            ["inclination", "degrees"],
            element(|it| it.inclination.to_degrees()),
        ),
    ]);
    add_engine(
        &mut report,
        rows,
        [solution.dv, last.mass],
        solution.defects,
        |_| transfer.drive.thrust,
    )?;
    let sample = |Row { time, state, .. }: &Row| {
        [
            (time - transfer.start) / DAY,
            state.r.x,
            state.r.y,
            state.r.z,
        ]
    };
    let scene = Scene::new(
        &format!("about {}, in the axes of its equator", centre.name),
        "km",
        "days",
    )
    .dated(transfer.start, DAY);
    let scene = scene
        .with(centre.name, Role::Body, [[0.0; 4]])
        .radius(centre.radius);
    report.scene = Some(scene.with("spacecraft", Role::Craft, rows.iter().map(sample)));
    report.add_oem("trajectory", row::oem(rows, centre, &transfer.axes)?);
    Ok(report)
}
