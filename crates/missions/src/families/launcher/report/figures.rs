//! The profiles of an ascent, as a table and as figures.

use periapse_astro_core::constants::G0;
use periapse_dynamics::ascent::Sample;

use crate::Report;
use crate::families::launcher::model::Planet;
use crate::figure::{Plot, Role, Scene, Style};

/// A column of `trajectory.csv`, the quantity and its unit, and its value.
type Column = (&'static str, [&'static str; 2], fn(&Sample) -> f64);

const TIME: Column = ("time_s", ["time since lift-off", "s"], |at| at.time);
const DOWNRANGE: Column = ("downrange_km", ["downrange", "km"], |at| at.downrange);
const ALTITUDE: Column = ("altitude_km", ["altitude", "km"], |at| at.altitude);
const PROFILES: [Column; 6] = [
    ALTITUDE,
    ("speed_km_s", ["speed", "km/s"], |at| at.speed),
    ("acceleration_g", ["acceleration", "g"], |at| {
        at.acceleration / G0
    }),
    (
        "flight_path_angle_deg",
        ["flight-path angle", "deg"],
        |at| at.flight_path_angle.to_degrees(),
    ),
    ("mass_kg", ["mass", "kg"], |at| at.mass),
    ("dynamic_pressure_kpa", ["dynamic pressure", "kPa"], |at| {
        at.dynamic_pressure_pa / 1e3
    }),
];
const LOSSES: [Column; 3] = [
    ("gravity_loss_km_s", ["gravity", "km/s"], |at| {
        at.losses.gravity
    }),
    ("drag_loss_km_s", ["drag", "km/s"], |at| at.losses.drag),
    ("steering_loss_km_s", ["steering", "km/s"], |at| {
        at.losses.steering
    }),
];

pub(super) fn add(planet: &Planet, samples: &[Sample], report: &mut Report) {
    report.add_file("trajectory.csv", csv(samples));
    if samples.is_empty() {
        return;
    }
    let curve = |x: Column, y: Column| samples.iter().map(move |at| [x.2(at), y.2(at)]);
    for column @ (_, axis @ [quantity, _], _) in PROFILES {
        let (name, title) = (
            quantity.replace(' ', "-"),
            format!("The {quantity} during the ascent"),
        );
        let plot = Plot::new(&name, &title, TIME.1, axis);
        report
            .plots
            .push(plot.with(quantity, Style::Line, curve(TIME, column)));
    }
    let losses = Plot::new(
        "losses",
        "Δv lost since lift-off",
        TIME.1,
        ["Δv lost", "km/s"],
    );
    let add_loss = |plot: Plot, loss: Column| plot.with(loss.1[0], Style::Line, curve(TIME, loss));
    report.plots.push(LOSSES.into_iter().fold(losses, add_loss));
    if samples.iter().any(|at| at.downrange > 0.0) {
        let plot = Plot::new(
            "profile",
            "Altitude against downrange",
            DOWNRANGE.1,
            ALTITUDE.1,
        );
        report
            .plots
            .push(plot.with("launcher", Style::Line, curve(DOWNRANGE, ALTITUDE)));
    }
    report.scene = Some(scene(planet, samples));
}

fn csv(samples: &[Sample]) -> String {
    let columns = [&[TIME, DOWNRANGE][..], &PROFILES, &LOSSES].concat();
    let names: Vec<_> = columns.iter().map(|column| column.0).collect();
    let rows = samples
        .iter()
        .map(|at| columns.iter().map(|column| column.2(at)));
    crate::output::csv::numbers(&names.join(","), rows)
}

fn scene(planet: &Planet, samples: &[Sample]) -> Scene {
    let place = |time: f64, distance: f64, angle: f64| {
        [time, distance * angle.cos(), distance * angle.sin(), 0.0]
    };
    let path = samples.iter().map(|at| {
        place(
            at.time,
            planet.radius + at.altitude,
            at.downrange / planet.radius,
        )
    });
    Scene::new(
        "the plane of the flight, about the planet's centre",
        "km",
        "s",
    )
    .with("planet", Role::Body, [[0.0; 4]])
    .radius(planet.radius)
    .with("pad", Role::Body, [place(0.0, planet.radius, 0.0)])
    .with("launcher", Role::Craft, path)
}
