//! Resonant legs and real missions, against the dates that were flown.

use std::path::Path;

use anyhow::{Context, Result, ensure};
use periapse_astro_core::constants::DAY;
use periapse_astro_core::time::{parse_date, seconds_past_j2000};
use periapse_missions::gravity_assist::Trajectory;
use periapse_missions::{Inputs, RunOptions, Scenario};

use super::missions::solved;
use super::{Check, KERNEL};

pub const CHECKS: &[(&str, Check)] = &[
    ("resonant-flights", resonant_flights),
    ("real-missions", |_| real_missions()),
    ("europa-tour", |_| europa_tour()),
];

/// Each body after the launch from the Earth, and the date.
type Flight = (&'static str, &'static [(&'static str, &'static str)]);

#[rustfmt::skip]
const GALILEO: Flight = ("1989-10-18", &[
    ("Venus", "1990-02-10"), ("Earth", "1990-12-08"), ("Earth", "1992-12-08"), ("Jupiter", "1995-12-07"),
]);
#[rustfmt::skip]
const PARKER: Flight = ("2018-08-12T07:31", &[
    ("Venus", "2018-10-03T08:44"), ("Venus", "2019-12-26T18:14"), ("Venus", "2020-07-11T03:22"),
    ("Venus", "2021-02-20T20:06"), ("Venus", "2021-10-16T09:30"), ("Venus", "2023-08-21T12:03"),
    ("Venus", "2024-11-06T18:43"),
]);

/// On their real dates, where Lambert arcs alone take 14 and 90 km/s.
fn resonant_flights(data: &Path) -> Result<String> {
    let mut figures = Vec::new();
    for (name, (launch, legs), resonances, goal) in [
        ("Galileo", GALILEO, &[[2.0, 1.0]][..], 4.31),
        (
            "Parker",
            PARKER,
            &[[2.0, 3.0], [1.0, 2.0], [3.0, 7.0]],
            12.38,
        ),
    ] {
        let mut source = format!(
            "launch = {{ from = 'Earth', earliest = '{launch}', latest = '{launch}' }}\n\
             flybys.min_altitude_km = 300\n"
        );
        for (body, date) in legs {
            source += &format!("[[legs]]\nto = '{body}'\narrive = '{date}'\nrevs = [0, 8]\n");
        }
        let inputs = Inputs::default().kernel(data.join(KERNEL));
        let mission = Scenario::parse(&source, name)?.mission(&inputs)?;
        let result = mission.run(RunOptions::default())?;
        let flown: Trajectory = mission.solution(&result.x)?;
        let found = flown.events.iter().filter_map(|event| event.resonance);
        let found: Vec<_> = found.map(|it| [it.body_revs, it.craft_revs]).collect();
        ensure!(
            result.verified && result.objective <= goal && found == resonances,
            "{name} takes {} km/s, by {found:?}",
            result.objective
        );
        figures.push(format!("{name} {:.4} against {goal}", result.objective));
    }
    Ok(figures.join("; "))
}

/// Each preset must fly by within a fortnight of the real dates. JUICE's first flyby is left out,
/// since the real one used the Moon.
fn real_missions() -> Result<String> {
    let mut figures = Vec::new();
    for (preset, dates) in [
        ("galileo", &["1990-02-10", "1990-12-08", "1992-12-08"][..]),
        ("juno", &["2011-08-05", "2013-10-09"]),
        (
            "europa-clipper",
            &["2024-10-14", "2025-03-01", "2026-12-03"],
        ),
        ("juice", &["2025-08-31", "2026-09-29", "2029-01-18"]),
        ("osiris-rex", &["2017-09-22", "2021-05-10", "2023-09-24"]),
    ] {
        let mission = Scenario::preset(preset)?.mission(&Inputs::default())?;
        let result = solved(preset, &Inputs::default(), RunOptions::default())?;
        let flown: Trajectory = mission.solution(&result.x)?;
        let at_bodies = flown.events.iter().filter(|event| event.body.is_some());
        let times: Vec<_> = at_bodies.map(|it| seconds_past_j2000(it.epoch)).collect();
        let mut worst = 0.0_f64;
        for date in dates {
            let real = seconds_past_j2000(parse_date(date)?);
            let apart = times.iter().map(|time| (time - real).abs() / DAY);
            worst = worst.max(apart.fold(f64::INFINITY, f64::min));
        }
        ensure!(worst < 14.0, "{preset} is {worst:.0} days off a real date");
        figures.push(format!(
            "{preset} {:.4} km/s, within {worst:.0} days",
            result.objective
        ));
    }
    Ok(figures.join("; "))
}

fn europa_tour() -> Result<String> {
    let result = solved("europa-tour", &Inputs::default(), RunOptions::default())?;
    let direct = result.front.iter().find(|point| point.x[0] == 0.0);
    let (tour, direct) = (
        result.objective,
        direct.context("no direct route")?.objectives[0],
    );
    ensure!(
        tour < 0.6 * direct,
        "the tour takes {tour} km/s, and the direct route {direct}"
    );
    Ok(format!(
        "{tour:.4} km/s, against {direct:.4} going straight"
    ))
}
