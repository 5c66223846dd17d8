//! Orbit transfers, and low thrust in the three-body problem, against published figures.

use std::path::Path;
use std::time::Instant;

use anyhow::{Context, Result, ensure};
use periapse_astro_core::Body;
use periapse_astro_core::constants::{DAY, G0};
use periapse_missions::Inputs;
use serde_json::Value;

use super::Check;
use super::missions::solved_text;

pub const CHECKS: &[(&str, Check)] = &[
    ("orbit-transfers", |_| to_geo()),
    ("long-spiral", |_| long()),
    ("three-body-thrust", three_body),
];

fn days(craft: [f64; 3], from: [f64; 4], to: [f64; 3]) -> Result<f64> {
    let ([mass, thrust, impulse], [a, e, i, anomaly]) = (craft, from);
    let orbit = |[a, e, i]: [f64; 3]| {
        format!("semi_major_axis_km = {a}, eccentricity = {e}, inclination_deg = {i}")
    };
    let source = format!(
        "kind = 'orbit-transfer'\nepoch = 2027-01-01\n\
         craft = {{ mass_kg = {mass}, thrust_n = {thrust}, specific_impulse_s = {impulse} }}\n\
         from = {{ {}, node_deg = 0, argument_of_periapsis_deg = 0, true_anomaly_deg = {anomaly} }}\nto = {{ {} }}",
        orbit([a, e, i]),
        orbit(to)
    );
    Ok(solved_text(&source, &Inputs::default())?.objective)
}

/// Caillau, Gergaud and Noailles (2003), and case B of Petropoulos (2004).
fn to_geo() -> Result<String> {
    let (gto, geo) = ([26_571.428_6, 0.75, 7.00428, 180.0], [42_165.0, 0.0, 0.0]);
    let strong = 24.0 * days([1500.0, 60.0, 1994.75], gto, geo)?;
    let weak = 24.0 * days([1500.0, 0.7, 1994.75], gto, geo)?;
    let case_b = days(
        [2000.0, 0.35, 2000.0],
        [24_505.9, 0.725, 7.05, 0.0],
        [42_165.0, 0.001, 0.05],
    )?;
    let figures = format!(
        "{strong:.4} and {weak:.1} hours against 14.8 and 1214.6; {case_b:.2} days against 138.5"
    );
    let is_near = |hours: f64, published: f64| (hours / published - 1.0).abs() < 0.003;
    ensure!(
        is_near(strong, 14.8) && is_near(weak, 1214.6) && case_b <= 138.5,
        figures
    );
    Ok(figures)
}

/// Over 2,000 revolutions, against Edelbaum's formula.
fn long() -> Result<String> {
    let (start, craft @ [mass, thrust, impulse]) = (Instant::now(), [1000.0, 0.16, 3000.0]);
    let ours = days(craft, [7000.0, 0.0, 28.5, 0.0], [42_164.0, 0.0, 0.0])?;
    let [a, b] = [7000.0, 42_164.0].map(|radius: f64| (Body::EARTH.mu / radius).sqrt());
    let dv = (a * a + b * b
        - 2.0 * a * b * (std::f64::consts::FRAC_PI_2 * 28.5_f64.to_radians()).cos())
    .sqrt();
    let edelbaum = mass * -(-dv / (impulse * G0)).exp_m1() * impulse * G0 / (1e-3 * thrust * DAY);
    let figures = format!(
        "{ours:.2} days against {edelbaum:.2}, found in {:.0} s",
        start.elapsed().as_secs_f64()
    );
    ensure!(ours <= edelbaum, figures);
    Ok(figures)
}

fn three_body(data: &Path) -> Result<String> {
    let cases: Value = serde_json::from_str(&std::fs::read_to_string(
        data.join("benchmarks/three_body_thrust.json"),
    )?)?;
    let mut figures = Vec::new();
    for name in ["halo_L2_to_L1", "nrho_to_dro"] {
        let case = &cases[name];
        let number = |key: &str| {
            case[key]
                .as_f64()
                .with_context(|| format!("{name} has no {key}"))
        };
        let source = format!(
            "kind = 'three-body-thrust'\ndays = {}\nfrom_state = {}\nto_state = {}\n\
             system = {{ mu = {}, length_km = {}, time_s = {} }}\n\
             craft = {{ mass_kg = {}, thrust_n = {}, specific_impulse_s = {} }}",
            case["tof_d"],
            case["x0"],
            case["xf"],
            case["mu"],
            case["LU_km"],
            number("n_rad_s")?.recip(),
            case["m0_kg"],
            case["thrust_N"],
            case["isp_s"],
        );
        let (ours, theirs) = (
            solved_text(&source, &Inputs::default())?.objective,
            number("mf_kg")?,
        );
        figures.push(format!("{name} leaves {ours:.4} kg against {theirs}"));
        ensure!(ours >= theirs, figures.join("; "));
    }
    Ok(figures.join("; "))
}
