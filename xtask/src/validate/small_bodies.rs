//! Missions to a real asteroid, from each kind of file that gives it.

use std::path::Path;

use anyhow::{Result, ensure};
use periapse_astro_core::ephemeris::{BodyFile, Kernel};
use periapse_astro_core::time::from_jd;
use periapse_astro_core::{Body, State, time};
use periapse_missions::{Bodies, Inputs, RunOptions, Scenario};

use super::KERNEL;

const RYUGU: i32 = 2_162_173;
const RYUGU_KERNEL: &str = "small-bodies/ryugu_type21.bsp";
const RYUGU_TABLE: &str = "small-bodies/horizons_ryugu_vectors.txt";
const MISSION: &str = "[launch]\nfrom = 'Earth'\nearliest = 2020-06-01\nlatest = 2021-06-01\n\
    [[legs]]\nto = 'Ryugu'\ntof_days = [100, 500]\n[arrival]\nkind = 'rendezvous'\n";
/// JPL's solution 120.
const ELEMENTS: &str = "[bodies.Ryugu.orbit]\ntime_of_perihelion = 'JD 2455902.2563366606 TDB'\n\
    eccentricity = 0.1902257533711703\nperihelion_au = 0.9633081094119196\n\
    node_deg = 251.6197109778495\nargument_of_perihelion_deg = 211.4258497031505\n\
    inclination_deg = 5.883742390778817\n";

/// A kernel of type 21 against each row of Horizons's own table of the same solution, and a kernel
/// of type 3 against Kepler's third law.
pub fn kernels(data: &Path) -> Result<String> {
    let kernel = Kernel::load(data.join(RYUGU_KERNEL))?;
    let table = BodyFile::open(data.join(RYUGU_TABLE))?.only()?;
    let table = table.ok_or_else(|| anyhow::anyhow!("the table has no body"))?;
    let mut worst: f64 = 0.0;
    for row in 0..366 {
        let time = time::seconds_past_j2000(from_jd(2_451_544.5 + 100.0 * f64::from(row))?);
        let miss = kernel.state_of(RYUGU, 0, time)?.r - table.ephemeris.state_at(time)?.r;
        worst = worst.max(miss.norm());
    }
    // The two were integrated apart, and by SPICE too they differ by 2.93 km in 2099.
    ensure!(worst < 3.0, "Ryugu's kernel is {worst} km from its table");
    let by_spice = State::new(
        [
            65_543_010.259_243_585,
            134_853_024.686_854_87,
            2_145_169.284_204_922_6,
        ],
        [
            -29.920_960_568_954_804,
            11.129_740_641_517_662,
            -3.287_400_555_829_195,
        ],
    );
    let State { r, v } = kernel.state_of(RYUGU, 0, 6.6e8)?;
    let (position, velocity) = ((r - by_spice.r).norm(), (v - by_spice.v).norm());
    ensure!(
        position < 1e-6 && velocity < 1e-12,
        "Ryugu is {position} km from SPICE's"
    );

    let inputs = Inputs::default().kernel(data.join("small-bodies/jup310_2015-03-02.bsp"));
    let (bodies, date) = (
        Bodies::load(&inputs)?,
        time::parse_date("2015-03-02T12:00")?,
    );
    for moon in Body::JUPITER.moons() {
        let state = bodies.state(moon.name, "Jupiter", date)?;
        let axis = (2.0 / state.r.norm() - state.v.norm_squared() / Body::JUPITER.mu).recip();
        let rate = (Body::JUPITER.mu / axis.powi(3)).sqrt() / moon.orientation.spin_rate();
        ensure!(
            (rate - 1.0).abs() < 3e-3,
            "{} goes round at {rate} of its spin",
            moon.name
        );
    }
    Ok(format!(
        "Ryugu within {worst:.2} km of 366 rows and {position:.0e} km of SPICE; the Galilean moons keep their periods"
    ))
}

pub fn missions(data: &Path) -> Result<String> {
    let planets = Inputs::default().kernel(data.join(KERNEL));
    let by_code = format!("[bodies.Ryugu]\nnaif_id = {RYUGU}");
    let mut figures = Vec::new();
    for (source, table, inputs, expected) in [
        (
            "kernel",
            &by_code[..],
            planets.clone().kernel(data.join(RYUGU_KERNEL)),
            4.35,
        ),
        (
            "table",
            "",
            planets.clone().bodies(data.join(RYUGU_TABLE)),
            4.35,
        ),
        ("elements", ELEMENTS, planets, 4.34),
    ] {
        let mission = Scenario::parse(&format!("{MISSION}{table}"), source)?.mission(&inputs)?;
        let result = mission.run(RunOptions::default().max_evaluations(100_000))?;
        let (dv, warnings) = (result.objective, &result.warnings);
        ensure!(
            result.verified && warnings.is_empty() && (dv - expected).abs() < 0.005,
            "from its {source}: {dv} km/s, {:?}, {warnings:?}",
            result.report.failures
        );
        figures.push(format!("{dv:.4} km/s from its {source}"));
    }
    Ok(format!("Ryugu takes {}", figures.join(", ")))
}
