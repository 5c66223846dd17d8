//! A flight's table, throttle and mass, and the ends of each route's front.

use std::fmt::Write;

use periapse_astro_core::constants::DAY;
use serde_json::{Value, json};

use super::model::Route;
use super::solution::Solution;
use crate::figure::{Plot, Style};
use crate::output::csv;
use crate::search::batch::mjd2000_of;
use crate::{FrontPoint, Report, Result};

pub(super) fn of_solution(route: &Route, solution: &Solution) -> Result<Report> {
    let mut report = solution.trajectory.report(&route.itinerary)?;
    let propellant = solution.launch_mass - route.final_mass;
    let _ = writeln!(
        report.summary,
        "engine     {:.4} km/s of continuous thrust burns {propellant:.1} of {:.1} kg",
        solution.trajectory.objective, solution.launch_mass,
    );
    report.set("launch_mass_kg", solution.launch_mass);
    report.set("propellant_kg", propellant);
    report.add_file("throttle.csv", throttle_csv(solution));
    report.plots.extend(plots(route, solution));
    report.name_objective("engine Δv", "km/s");
    report.name_objective("duration", "days");
    Ok(report)
}

/// Adds the ends of each route's part of `front`, and the `chosen` point, to set beside the improved flight.
pub(super) fn add_fronts<'a>(
    routes: impl Iterator<Item = &'a Route>,
    front: &[FrontPoint],
    chosen: Option<&FrontPoint>,
    report: &mut Report,
) {
    let describe = |point: &FrontPoint| {
        let (dv, days) = (point.objectives[0], point.objectives[1]);
        format!("{dv:.2} km/s in {days:.0} days")
    };
    let mut fields = Vec::new();
    for (index, route) in routes.enumerate() {
        let is_own = |point: &&FrontPoint| point.x[0] == index as f64;
        let points: Vec<_> = front.iter().filter(is_own).collect();
        let legs = route.itinerary.flyby_legs();
        let flybys: Vec<_> = legs.iter().map(|leg| &leg.to.name[..]).collect();
        let ends = (points.first().zip(points.last()))
            .map(|(first, last)| format!(", {} to {}", describe(first), describe(last)));
        let _ = writeln!(
            report.summary,
            "front {index}    [{}]: {} points{}",
            flybys.join(", "),
            points.len(),
            ends.unwrap_or_default()
        );
        fields.push(json!({"flybys": flybys, "points": points.len()}));
    }
    if let Some(point) = chosen {
        let (start, route) = (describe(point), point.x[0]);
        let _ = writeln!(report.summary, "guided     {start} on front {route}");
        report.set("guided_dv_km_s", point.objectives[0]);
    }
    report.set("routes", Value::from(fields));
}

/// Each throttle holds from its row's date for so many days.
fn throttle_csv(solution: &Solution) -> String {
    let mut rows = Vec::new();
    for (number, leg) in (1_u32..).zip(&solution.legs) {
        let mut day = mjd2000_of(leg.time);
        for segment in &leg.segments {
            let (days, u) = (segment.duration / DAY, segment.throttle);
            rows.push([day, days, number.into(), u.x, u.y, u.z]);
            day += days;
        }
    }
    csv::numbers("mjd2000_tdb,days,leg,ux,uy,uz", rows)
}

fn plots(route: &Route, solution: &Solution) -> [Plot; 2] {
    let (mut throttles, mut masses, mut flybys) = (Vec::new(), Vec::new(), Vec::new());
    let mut mass = solution.launch_mass;
    for (index, leg) in solution.legs.iter().enumerate() {
        let mut time = leg.time;
        masses.push([time, mass]);
        flybys.push((&route.itinerary.body(index).name, [time, mass]));
        for segment in &leg.segments {
            let percent = 100.0 * segment.throttle.norm();
            throttles.extend([[time, percent], [time + segment.duration, percent]]);
            time += segment.duration;
            mass -= route.engine.propellant(&[*segment]);
            masses.push([time, mass]);
        }
    }
    let dated = |name, title, y, points| {
        Plot::new(name, title, ["date", "UTC"], y)
            .dated_x()
            .with("", Style::Line, points)
    };
    let label = |plot: Plot, (body, point): (&String, _)| plot.with(body, Style::Labelled, [point]);
    [
        dated(
            "throttle",
            "Throttle",
            ["throttle", "% of full thrust"],
            throttles,
        ),
        (flybys.into_iter()).fold(dated("mass", "Mass", ["mass", "kg"], masses), label),
    ]
}
