//! Your own bodies and dates: a sequence search, its winner under perturbations and with
//! deep-space manoeuvres, and low thrust to 30 au.

use periapse_missions::{Inputs, Result, RunOptions, RunResult, Scenario};

const LAUNCH: &str = "[launch]\nfrom = 'Earth'\nearliest = 2029-01-01\nlatest = 2032-01-01\n";
const CAPTURE: &str = "[arrival]\nkind = 'capture'\nperiapsis_km = 3e5\neccentricity = 0.98\n";

fn run(name: &str, source: &str, evaluations: u64) -> Result<RunResult> {
    let mission = Scenario::parse(source, name)?.mission(&Inputs::default())?;
    let result = mission.run(RunOptions::default().max_evaluations(evaluations))?;
    println!(
        "{name}\n{}verified   {}\n",
        result.report.summary, result.verified
    );
    Ok(result)
}

fn main() -> Result<()> {
    let sequence = "[sequence]\nto = 'Jupiter'\nvia = ['Venus', 'Earth', 'Mars']\nmax_flybys = 3";
    let ranked = run(
        "sequences",
        &format!("{LAUNCH}{CAPTURE}{sequence}"),
        12_000_000,
    )?;

    let bodies = ranked.report.fields["sequences"][0]["bodies"].as_array();
    let leg = |body| format!("[[legs]]\nto = {body}\ntof_days = [30, 1500]\n");
    let legs: String = bodies.into_iter().flatten().skip(1).map(leg).collect();
    let craft = "[perturbations]\nmass_kg = 3000\narea_m2 = 90\nreflectivity = 1.2";
    run(
        "perturbed",
        &format!("{LAUNCH}{CAPTURE}{legs}{craft}"),
        3_000_000,
    )?;
    let header = "kind = 'mga-1dsm'\nfirst_guess = 'mga'\n";
    run(
        "manoeuvres",
        &format!("{header}{LAUNCH}v_inf_km_s = [1, 6]\n{CAPTURE}{legs}"),
        10_000_000,
    )?;

    let low_thrust = "max_v_inf_km_s = 6
        [craft]
        thrust_n = 0.2
        specific_impulse_s = 3000
        final_mass_kg = 900
        max_dv_km_s = 20
        [target]
        distance_au = 30
        improve_within_days = 5500
        [[routes]]
        flybys = [{ body = 'Jupiter', tof_days = [600, 2500] }]
        last_tof_days = [1500, 9000]";
    run(
        "low thrust",
        &format!("kind = 'low-thrust'\n{LAUNCH}{low_thrust}"),
        200_000,
    )?;
    Ok(())
}
