//! The errors over time, as a table and as figures.

use std::fmt::Write;

use periapse_astro_core::Vector3;
use periapse_astro_core::constants::DAY;
use periapse_astro_core::ephemeris::Ephemeris;
use periapse_dynamics::station_keeping::EarthMoon;

use crate::families::station_keeping::model::Study;
use crate::families::station_keeping::solution::{Flight, Sample};
use crate::families::station_keeping::verify::repropagate;
use crate::figure::{Plot, Role, Scene, Style};
use crate::{Report, Result};

pub const ERROR: [&str; 2] = ["largest error", "m"];
/// A path of the scene has this many samples a day, within the two limits.
const SAMPLES_A_DAY: f64 = 4.0;
const SAMPLES: [f64; 2] = [120.0, 20_000.0];

pub fn add(study: &Study, flights: &[Flight], report: &mut Report) -> Result<()> {
    report.add_file("trajectory.csv", csv(flights));
    for &point in &study.points {
        let name = format!("error-{point:?}").to_lowercase();
        let title = format!("Distance from {point:?}, {}", study.environments[0].name());
        let mut plot = Plot::new(&name, &title, ["time", "days"], ERROR).logarithmic_y();
        let has_sun = study.environments[0].has_sun;
        for flight in (flights.iter()).filter(|it| it.has_sun == has_sun && it.point == point) {
            let samples = flight.samples.iter().filter(|at| at.largest_error_m > 0.0);
            let curve = samples.map(|at| [at.time / DAY, at.largest_error_m]);
            plot = plot.with(&flight.controller, Style::Line, curve);
        }
        report.plots.push(plot);
    }
    report.scene = Some(scene(study)?);
    Ok(())
}

/// The satellite's offset from each point of tuning, under the controller that `x` is about.
pub fn offset_scene(study: &Study, x: &[f64]) -> Result<Scene> {
    let (keeping, tuned) = (
        &study.environments[0].keeping,
        study.tuned(study.subject(x)?, x),
    );
    let mut scene = Scene::new(
        "ecliptic axes of J2000, about the point that is held",
        "m",
        "days",
    );
    for &point in &study.tuning_points {
        let flown = repropagate(&study.satellite, keeping.system(), point, &tuned)?;
        let place = |at: &Sample| [at.time / DAY, at.offset_m.x, at.offset_m.y, at.offset_m.z];
        let label = format!("satellite at {point:?}");
        scene = scene.with(&label, Role::Craft, flown.samples.iter().map(place));
    }
    Ok(scene.with("the point", Role::Body, [[0.0; 4]]))
}

fn csv(flights: &[Flight]) -> String {
    let mut text = "sun,controller,point,time_s,offset_x_m,offset_y_m,offset_z_m,\
                    largest_error_m,peak_thrust_n,dv_m_s\n"
        .to_owned();
    for flight in flights {
        let name = crate::output::csv::text(&flight.controller);
        let (has_sun, point) = (flight.has_sun, flight.point);
        for at in &flight.samples {
            let _ = write!(text, "{has_sun},{name},{point:?},{}", at.time);
            for value in
                at.offset_m
                    .iter()
                    .chain(&[at.largest_error_m, at.peak_thrust_n, at.dv_m_s])
            {
                let _ = write!(text, ",{value:.6e}");
            }
            text.push('\n');
        }
    }
    text
}

fn scene(study: &Study) -> Result<Scene> {
    let keeping = &study.environments[0].keeping;
    let days = keeping.duration() / DAY;
    let steps = (days * SAMPLES_A_DAY).clamp(SAMPLES[0], SAMPLES[1]) as u32;
    let track = |place: &dyn Fn(f64) -> Vector3<f64>| -> Vec<[f64; 4]> {
        let sample = |step: u32| {
            let day = days * f64::from(step) / f64::from(steps);
            let r = place(EarthMoon::START + day * DAY);
            [day, r.x, r.y, r.z]
        };
        (0..=steps).map(sample).collect()
    };
    let mut scene = Scene::new(
        "ecliptic axes of J2000, about the Earth-Moon barycentre",
        "km",
        "days",
    );
    for (index, (body, _)) in keeping
        .system()
        .bodies(EarthMoon::START)
        .into_iter()
        .enumerate()
    {
        scene = scene.with(
            body.name,
            Role::Body,
            track(&|time| keeping.system().bodies(time)[index].1.r),
        );
    }
    for &point in &study.points {
        let path = keeping.system().lagrange_point(point)?;
        scene = scene.with(
            &format!("{point:?}"),
            Role::Craft,
            track(&|time| path.state_unchecked(time).r),
        );
    }
    Ok(scene)
}
