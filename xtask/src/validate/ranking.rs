//! Ranks a generated catalogue of near-Earth asteroids, and checks a sample against full searches.

use std::fmt::Write;
use std::time::Instant;

use anyhow::{Context, Result, ensure};
use periapse_missions::{Inputs, RunOptions, Scenario};
use rand::{Rng, SeedableRng};
use rand_distr::{Distribution, Normal};
use rand_xoshiro::Xoshiro256PlusPlus;

const BODIES: usize = 30_000;
/// The best so many are checked, and as many again from all through the ranking.
const SAMPLE: usize = 20;
const MISSION: &str = r#"
launch = { from = "Earth", earliest = 2030-01-01, latest = 2035-01-01 }
legs = [{ to = "*", tof_days = [50, 1000], revs = [0, 2] }]
arrival.kind = "rendezvous"
"#;

/// As the small-body database's CSV. Like the real ones, they have perihelia under 1.3 au and a
/// median inclination near 9°.
fn catalogue() -> Result<String> {
    let (mut rng, tilt) = (
        Xoshiro256PlusPlus::seed_from_u64(0),
        Normal::new(0.0, 14.0)?,
    );
    let mut text = "full_name,epoch,e,a,i,om,w,ma\n".to_owned();
    let mut count = 0;
    while count < BODIES {
        let (a, e) = (rng.random_range(0.7..3.0), rng.random_range(0.02..0.8));
        let [node, argument, anomaly] = [(); 3].map(|()| rng.random_range(0.0..360.0));
        let i = f64::abs(tilt.sample(&mut rng));
        if a * (1.0 - e) < 1.3 {
            count += 1;
            writeln!(
                text,
                "N{count},2461000.5,{e},{a},{i},{node},{argument},{anomaly}"
            )?;
        }
    }
    Ok(text)
}

pub fn near_earth_asteroids() -> Result<String> {
    let folder = tempfile::tempdir()?;
    let path = folder.path().join("asteroids.csv");
    std::fs::write(&path, catalogue()?)?;
    let (inputs, begun) = (Inputs::default().bodies(path), Instant::now());
    let ranking = Scenario::parse(MISSION, "rendezvous")?.rank(&inputs, RunOptions::default())?;
    let seconds = begun.elapsed().as_secs_f64();
    let verified = ranking
        .rows
        .iter()
        .filter_map(|row| row.verified_objective());
    let verified = verified.count();
    ensure!(verified == BODIES, "only {verified} bodies are verified");

    let spread = ranking.rows.iter().skip(SAMPLE).step_by(BODIES / SAMPLE);
    let mut worst = 0.0_f64;
    for row in ranking.rows[..SAMPLE].iter().chain(spread) {
        let scenario = Scenario::parse(&MISSION.replace('*', &row.name), &row.name)?;
        let full = scenario.mission(&inputs)?.run(RunOptions::default())?;
        worst = worst.max(row.objective.context("no objective")? / full.objective - 1.0);
    }
    ensure!(
        worst < 0.01,
        "a full search is {:.2}% better",
        100.0 * worst
    );
    Ok(format!(
        "{BODIES} bodies in {seconds:.0} s; {} of them at most {:.3}% above a full search",
        2 * SAMPLE,
        100.0 * worst
    ))
}
