//! Flights to the Moon on DE421: three that are given, and thirty that are drawn at random.

use std::path::Path;
use std::time::Instant;

use anyhow::{Result, ensure};
use periapse_missions::Inputs;

use super::missions::solved_text;
use super::{Check, KERNEL};

pub const CHECKS: &[(&str, Check)] = &[
    ("cislunar-ballistic", ballistic),
    ("cislunar-cubesats", cubesats),
    ("cislunar-drawn", drawn),
];

const CASES: u64 = 30;

/// The share of its mass that a craft keeps.
fn kept(data: &Path, source: &str) -> Result<f64> {
    let result = solved_text(
        &format!("kind = 'cislunar'\n{source}"),
        &Inputs::default().kernel(data.join(KERNEL)),
    )?;
    Ok(result.report.fields["mass_fraction"]
        .as_f64()
        .unwrap_or(f64::NAN))
}

/// CAPSTONE spent 20 to 60 m/s on such a flight.
fn ballistic(data: &Path) -> Result<String> {
    let source = "craft = { mass_kg = 25, specific_impulse_s = 220 }
        launch = { earliest = 2027-05-01, latest = 2027-08-01 }
        parking = { altitude_km = 200, inclination_deg = 28.5, max_impulse_km_s = 3.25 }
        target.orbit = 'nrho-9:2'
        limits.max_days = 150";
    let dv = -220.0 * 9.80665 * kept(data, source)?.ln();
    let figures = format!("{dv:.1} m/s to the 9:2 orbit, against 40");
    ensure!(dv < 40.0, figures);
    Ok(figures)
}

fn cubesats(data: &Path) -> Result<String> {
    let from_geo = "craft = { mass_kg = 2, thrust_n = 300e-6, specific_impulse_s = 2000 }
        launch = { earliest = 2027-01-01, latest = 2027-07-01 }
        parking = { altitude_km = 35786, inclination_deg = 0, max_impulse_km_s = 1.25 }
        target.altitude_km = [309, 1400]
        limits.max_days = 250";
    let polar = "craft = { mass_kg = 14, thrust_n = 1.1e-3, specific_impulse_s = 2150 }
        launch = { earliest = 2027-03-01, latest = 2027-09-01 }
        parking = { altitude_km = 400, inclination_deg = 28.5, max_impulse_km_s = 3.25 }
        target = { altitude_km = [100, 5000], inclination_deg = 90 }
        limits.max_days = 400";
    let [first, second] = [kept(data, from_geo)?, kept(data, polar)?];
    let figures =
        format!("{first:.4} of the mass from GEO, against 0.96; {second:.4} to a polar orbit");
    ensure!(first >= 0.96, figures);
    Ok(figures)
}

/// From 2 to 400 kg and 0.05 to 0.5 mm/s², with days for the Sun's way and for 1.6 km/s at two thirds of full thrust.
/// Each share is the next term of a Weyl sequence, so the cases are the same everywhere.
fn case(number: u64) -> String {
    let share = |prime: f64| ((number + 1) as f64 * prime.sqrt()).fract();
    let (mass, acceleration) = (
        2.0 * 200_f64.powf(share(2.0)),
        5e-5 * 10_f64.powf(share(3.0)),
    );
    let parking = [
        "altitude_km = 300, inclination_deg = 28.5, max_impulse_km_s = 3.25",
        "altitude_km = [250, 35786], inclination_deg = 6, max_impulse_km_s = 0.8",
        "altitude_km = 35786, inclination_deg = 0, max_impulse_km_s = 1.25",
    ][number as usize % 3];
    let target = [
        "altitude_km = [100, 5000], inclination_deg = 90",
        "altitude_km = 1000",
        "altitude_km = [500, 2000], inclination_deg = 45",
        "altitude_km = 200, inclination_deg = 90",
        "altitude_km = [2000, 9000], inclination_deg = 140",
    ][number as usize % 5];
    let (impulse, month) = (1200.0 + 1800.0 * share(5.0), 1 + (6.0 * share(7.0)) as u32);
    format!(
        "craft = {{ mass_kg = {mass}, thrust_n = {}, specific_impulse_s = {impulse} }}
        launch = {{ earliest = 2026-{month:02}-01, latest = 2026-{:02}-01 }}
        parking = {{ {parking} }}
        target = {{ {target} }}
        limits.max_days = {}",
        mass * acceleration,
        month + 6,
        (140.0 + 2400.0 / (acceleration * 86_400.0)).round()
    )
}

fn drawn(data: &Path) -> Result<String> {
    let mut solved = 0;
    for number in 0..CASES {
        let (start, outcome) = (Instant::now(), kept(data, &case(number)));
        solved += u64::from(outcome.is_ok());
        let told = outcome.map_or_else(|error| format!("{error:#}"), |it| format!("keeps {it:.4}"));
        println!(
            "     case {number}, {:.0} s: {told}",
            start.elapsed().as_secs_f64()
        );
    }
    let figures = format!("{solved} of {CASES} solved, against 27");
    ensure!(solved >= 27, figures);
    Ok(figures)
}
