//! A flight's events, and its path in inertial and in rotating axes.

use std::fmt::Write;

use periapse_astro_core::constants::DAY;
use periapse_astro_core::{Body, time};
use periapse_dynamics::three_body::{RotatingFrame, SynodicFrame};
use serde_json::json;

use super::solution::Solution;
use crate::bodies::equator_of;
use crate::figure::{Plot, Role, Scene, Style};
use crate::thrust::report::{add_engine, burns, circle, history, map};
use crate::thrust::translunar::Transfer;
use crate::thrust::{Row, row};
use crate::{Report, Result};

/// The km from the Moon that its own map shows.
const NEAR: f64 = 90_000.0;

pub(super) fn of(transfer: &Transfer, solution: &Solution) -> Result<Report> {
    let rows = &solution.rows;
    let mut report = Report::new(solution.final_mass, solution.failures.clone());
    report.name_objective("final mass", "kg");
    add_events(&mut report, transfer, solution)?;
    add_figures(&mut report, transfer, rows)?;
    add_engine(
        &mut report,
        rows,
        [solution.dv, solution.final_mass],
        solution.defects,
        |_| transfer.drive.thrust,
    )?;
    report.add_oem(
        "trajectory",
        row::oem(rows, Body::EARTH, &equator_of(Body::EARTH.name, 0.0))?,
    );
    Ok(report)
}

fn add_events(report: &mut Report, transfer: &Transfer, solution: &Solution) -> Result<()> {
    let (rows, mut fields) = (&solution.rows, Vec::new());
    let impulses = rows
        .array_windows()
        .filter(|[a, b]| a.time == b.time && transfer.drive.is_impulsive());
    let impulses =
        impulses.map(|[before, after]| ("impulse", after, (after.state.v - before.state.v).norm()));
    let events = [("launch", &rows[0], solution.launcher_impulse)]
        .into_iter()
        .chain(impulses.filter(|it| it.2 > 0.0));
    report.summary = format!(
        "{:<8} {:<24} {:>9} {:>12} {:>12} {:>10} {:>10}\n",
        "event", "date, UTC", "day", "Earth, km", "Moon, km", "Δv, m/s", "mass, kg"
    );
    for (kind, row, dv) in events.chain([("arrival", &rows[rows.len() - 1], 0.0)]) {
        let (date, day) = (
            time::format_utc(time::from_seconds_past_j2000(row.time)?),
            (row.time - rows[0].time) / DAY,
        );
        let (earth, moon) = (
            row.state.r.norm(),
            (row.state.r - transfer.world.moon_at(row.time).r).norm(),
        );
        let _ = writeln!(
            report.summary,
            "{kind:<8} {date:<24} {day:>9.3} {earth:>12.0} {moon:>12.0} {:>10.2} {:>10.4}",
            1e3 * dv,
            row.mass
        );
        fields.push(json!({"kind": kind, "utc": date, "dv_km_s": dv, "mass_kg": row.mass}));
    }
    let (orbit, [earth, moon]) = (&solution.arrival, solution.lowest);
    let altitudes =
        [orbit.periapsis(), orbit.apoapsis().unwrap_or(f64::NAN)].map(|it| it - Body::MOON.radius);
    let (inclination, share) = (
        orbit.inclination.to_degrees(),
        solution.final_mass / rows[0].mass,
    );
    let _ = writeln!(
        report.summary,
        "\nlowest     {earth:.0} km over the Earth, and {moon:.0} km over the Moon"
    );
    if let crate::thrust::translunar::Target::Orbit { .. } = transfer.target {
        let _ = writeln!(
            report.summary,
            "orbit      {:.1} × {:.1} km, at {inclination:.2}° to the Moon's equator",
            altitudes[0], altitudes[1]
        );
        report.set("final_altitudes_km", json!(altitudes));
        report.set("final_inclination_deg", inclination);
    }
    let _ = writeln!(report.summary, "mass left  {share:.5}");
    report.set("events", fields);
    for (name, value) in [
        ("mass_fraction", share),
        ("duration_days", solution.days),
        ("launcher_impulse_km_s", solution.launcher_impulse),
        ("total_dv_km_s", solution.dv),
    ] {
        report.set(name, value);
    }
    Ok(())
}

fn add_figures(report: &mut Report, transfer: &Transfer, rows: &[Row]) -> Result<()> {
    let (world, start, end) = (&transfer.world, rows[0].time, rows[rows.len() - 1].time);
    let Some(moon) = &world.moon else {
        return Ok(());
    };
    let (frame, unit) = (
        SynodicFrame::new([world.centre.mu, moon.globe.mu], &moon.path)?,
        RotatingFrame::EARTH_MOON.length_unit(),
    );
    let days = (0..=(4.0 * (end - start) / DAY) as u32)
        .map(|it| start + f64::from(it) * DAY / 4.0)
        .chain([end]);
    let lunar: Vec<_> = days.map(|time| (time, world.moon_at(time).r)).collect();

    let inertial = Plot::new(
        "inertial",
        "The path in the equatorial axes of J2000",
        ["x", "km"],
        ["y", "km"],
    )
    .with("Moon", Style::Guide, lunar.iter().map(|(_, r)| [r.x, r.y]));
    report.plots.push(
        map(inertial, rows, |row| [row.state.r.x, row.state.r.y]).with(
            "Earth",
            Style::Labelled,
            [[0.0; 2]],
        ),
    );
    // From the Moon, as if it kept its mean distance.
    let turning = |row: &Row| {
        let state = frame
            .to_rotating(row.time, &row.state)
            .unwrap_or([f64::NAN; 6]);
        [
            (state[0] + frame.system().mu() - 1.0) * unit,
            state[1] * unit,
        ]
    };
    let plot = |name, title| {
        Plot::new(
            name,
            title,
            ["from the Moon, away from the Earth", "km"],
            ["along the Moon's motion", "km"],
        )
    };
    let rotating = map(
        plot("rotating", "The path in the axes that turn with the Moon"),
        rows,
        turning,
    );
    report.plots.push(
        rotating
            .with("Earth", Style::Labelled, [[-unit, 0.0]])
            .with("Moon", Style::Labelled, [[0.0; 2]]),
    );
    let distance = |row: &Row| (row.state.r - world.moon_at(row.time).r).norm();
    let arrival = rows
        .iter()
        .rposition(|row| distance(row) > NEAR)
        .map_or(rows, |far| &rows[far..]);
    let near = map(
        plot("arrival", "The arrival, in the same axes"),
        arrival,
        turning,
    );
    report
        .plots
        .push(near.with("Moon", Style::Guide, circle([0.0; 2], moon.globe.radius)));
    report.plots.push(
        history(
            rows,
            ["distance", "Distance from the Moon"],
            ["distance", "km"],
            distance,
        )
        .logarithmic_y(),
    );

    let sample =
        |time: f64, r: &periapse_astro_core::Vector3<f64>| [(time - start) / DAY, r.x, r.y, r.z];
    let track = |rows: &[Row]| {
        rows.iter()
            .map(|row| sample(row.time, &row.state.r))
            .collect::<Vec<_>>()
    };
    let mut scene = Scene::new(
        "about the Earth, in the equatorial axes of J2000",
        "km",
        "days",
    )
    .dated(start, DAY);
    scene = scene
        .with("Earth", Role::Body, [[0.0; 4]])
        .radius(world.centre.radius);
    scene = scene
        .with(
            "Moon",
            Role::Body,
            lunar.iter().map(|(time, r)| sample(*time, r)),
        )
        .radius(moon.globe.radius);
    scene = scene.with("spacecraft", Role::Craft, track(rows));
    // A spiral has a burn on each revolution, too many to show.
    let long = burns(rows).filter(|arc| arc[arc.len() - 1].time - arc[0].time > DAY);
    report.scene = Some(long.fold(scene, |scene, arc| {
        scene.with("thrust", Role::Reference, track(arc))
    }));
    Ok(())
}
