//! A transfer's figures, in the rotating axes.

use periapse_astro_core::constants::DAY;

use super::model::Transfer;
use super::solution::Solution;
use crate::figure::{Plot, Role, Scene, Style};
use crate::thrust::Row;
use crate::thrust::report::{add_engine, burns, map};
use crate::{Report, Result};

pub(super) fn of(transfer: &Transfer, solution: &Solution) -> Result<Report> {
    let (rows, frame) = (&solution.rows, &transfer.frame);
    let (objective, name, unit) = match transfer.is_timed {
        true => (solution.days, "duration", "days"),
        false => (solution.final_mass, "final mass", "kg"),
    };
    let mut report = Report::new(objective, solution.failures.clone());
    report.name_objective(name, unit);
    report.summary = format!("transfer   {:.5} days\n", solution.days);
    report.set("duration_days", solution.days);

    let (km, mu) = (frame.length_unit(), frame.system().mu());
    let sample = |row: &Row| {
        let [x, y, z, ..] = frame
            .to_rotating(row.time, &row.state)
            .map_or([f64::NAN; 6], |it| it.1);
        [row.time / DAY, x * km, y * km, z * km]
    };
    let moon = [(1.0 - mu) * km, 0.0];
    for (name, title, axis) in [
        ("rotating", "The path in the rotating axes", 2),
        ("side", "The same from the side", 3),
    ] {
        let plot = Plot::new(name, title, ["x", "km"], [["y", "z"][axis - 2], "km"]);
        let plot = map(plot, rows, |row| [sample(row)[1], sample(row)[axis]]);
        report
            .plots
            .push(plot.with("smaller primary", Style::Labelled, [moon]));
    }
    add_engine(
        &mut report,
        rows,
        [solution.dv, solution.final_mass],
        solution.defects,
        |_| transfer.drive.thrust,
    )?;
    let scene = Scene::new("about the barycentre, in the rotating axes", "km", "days")
        .with("smaller primary", Role::Body, [[0.0, moon[0], 0.0, 0.0]])
        .radius(transfer.world.lunar_frame().globe().radius)
        .with("spacecraft", Role::Craft, rows.iter().map(sample));
    report.scene = Some(burns(rows).fold(scene, |scene, arc| {
        scene.with("thrust", Role::Reference, arc.iter().map(sample))
    }));
    Ok(report)
}
