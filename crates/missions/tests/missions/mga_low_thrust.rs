//! Low thrust between bodies.

use std::sync::atomic::{AtomicBool, Ordering};

use approx::assert_relative_eq;
use periapse_astro_core::constants::{AU, G0};
use periapse_astro_core::{Body, conic};
use periapse_missions::mga_low_thrust::{Engine, Power, Solution, Thruster};
use periapse_missions::{RunOptions, RunResult};

use crate::{mission, of_events, refuses, run, solved};

const ANY: u64 = 1_000_000;

/// From a circle at 1 au to one at 1.3 au, whose phase the launch window leaves free.
fn circles(craft: &str, days: &str) -> String {
    let ring = |name, radius| {
        format!(
            "bodies.{name}.orbit = {{ semi_major_axis_au = {radius}, eccentricity = 0, inclination_deg = 0, \
             node_deg = 0, argument_of_perihelion_deg = 0, time_of_perihelion = 2030-01-01 }}\n"
        )
    };
    format!(
        "kind = 'mga-low-thrust'
        launch = {{ from = 'A', earliest = 2030-01-01, latest = 2033-03-01 }}
        legs = [{{ to = 'B', tof_days = {days} }}]
        arrival.kind = 'rendezvous'
        {craft}\n{}{}",
        ring("A", 1.0),
        ring("B", 1.3)
    )
}

const STEADY: &str = "craft = { mass_kg = 1000, thrust_n = 0.3, specific_impulse_s = 3000 }";

fn solution(source: &str, result: &RunResult) -> Solution {
    mission(source).unwrap().solution(&result.x).unwrap()
}

/// The optimum of Taheri and Junkins (2018), by an indirect method, leaves 603.935 kg.
#[test]
fn earth_to_mars_reaches_the_published_optimum_with_sharp_switches() {
    let source = "kind = 'mga-low-thrust'
        craft = { mass_kg = 1000, thrust_n = 0.5, specific_impulse_s = 2000 }
        launch = { from = 'A', earliest = 'MJD2000 0 TDB', latest = 'MJD2000 0 TDB' }
        legs = [{ to = 'B', tof_days = 348.795 }]
        arrival.kind = 'rendezvous'
        [bodies.A.state]
        epoch = 'MJD2000 0 TDB'
        r_km = [-140699693, -51614428, 980]
        v_km_s = [9.774596, -28.07828, 4.337725e-4]
        [bodies.B.state]
        epoch = 'MJD2000 348.795 TDB'
        r_km = [-172682023, 176959469, 7948912]
        v_km_s = [-16.427384, -14.860506, 0.0921486]";
    let result = solved(source, ANY);
    assert!(
        (603.9..603.936).contains(&result.objective),
        "{}",
        result.objective
    );
    let rows = solution(source, &result).rows;
    let is_partial = |thrust: f64| (0.005..0.495).contains(&thrust);
    let partial = rows
        .windows(2)
        .filter(|pair| is_partial(pair[0].thrust.norm()));
    assert!(partial.map(|pair| pair[1].time - pair[0].time).sum::<f64>() < 5.0 * 86_400.0);

    let mission = mission(source).unwrap();
    let on = result
        .x
        .iter()
        .rposition(|value| value.abs() > 0.3 && value.abs() < 1.0)
        .unwrap();
    for (factor, cause) in [(0.99, "is missed by"), (1.5, "more thrust")] {
        let mut x = result.x.clone();
        x[on] *= factor;
        assert!(
            mission
                .fly(&x)
                .unwrap()
                .report
                .failures
                .join("; ")
                .contains(cause)
        );
    }
    assert!(mission.fly(&result.x[..40]).is_err());
}

/// No transfer between circles is cheaper than Hohmann's, and with ample thrust one comes near it.
#[test]
fn ample_thrust_tends_to_a_hohmann_transfer() {
    let source = circles(&STEADY.replace("0.3", "3"), "[200, 300]");
    let hohmann = conic::hohmann(Body::SUN.mu, AU, 1.3 * AU).unwrap();
    let dv = 3000.0 * G0 * (1000.0 / solved(&source, ANY).objective).ln();
    assert!(
        (1.0..1.002).contains(&(dv / (hohmann.departure_dv + hohmann.arrival_dv))),
        "{dv}"
    );
}

#[test]
fn a_front_runs_from_the_heaviest_flight_to_the_quickest() {
    let source = circles(STEADY, "[100, 450]");
    let [mass, time, front] =
        ["mass", "time", "front"].map(|it| solved(&format!("objective = '{it}'\n{source}"), ANY));
    let (first, last) = (&front.front[0], &front.front[front.front.len() - 1]);
    assert!(
        front.front.len() >= 6
            && front
                .front
                .is_sorted_by(|a, b| a.objectives[1] > b.objectives[1])
    );
    assert_relative_eq!(first.objectives[0], mass.objective, max_relative = 1e-4);
    assert_relative_eq!(last.objectives[1], time.objective, max_relative = 1e-3);
    // The quickest never coasts.
    assert_relative_eq!(
        1000.0 - last.objectives[0],
        0.3e-3 / (3000.0 * G0) * time.objective * 86_400.0,
        max_relative = 2e-3
    );
}

#[test]
fn thrusters_share_the_power_and_keep_a_forced_coast() {
    let engine = Engine::solar(Power::new(4.0), Thruster::named("nstar").unwrap(), 2).unwrap();
    let at = |kw: f64| engine.performance(AU * (4.0 / kw).sqrt());
    assert_relative_eq!(at(9.0)[0], 0.18673, epsilon = 1e-5);
    assert_relative_eq!(at(4.39061)[1], 5.265_469e-6, max_relative = 1e-5);
    assert_relative_eq!(at(4.0)[0], 2.0 * at(2.0)[0]);
    assert_eq!(at(0.5), [0.0; 2]);

    // The second thruster goes off on the way, at 1.18 au.
    let craft = "craft.mass_kg = 450
        power = { at_1_au_kw = 4.5, bus_kw = 0.35, margin = 0.1 }
        engines = { name = 'NSTAR', count = 2, duty_cycle = 0.9 }";
    let source = circles(
        craft,
        "[300, 420], coast_first_days = 30, coast_last_days = 20",
    );
    let rows = solution(&source, &solved(&source, ANY)).rows;
    let on: Vec<_> = rows.iter().filter(|row| row.thrust.norm() > 0.0).collect();
    assert!(on[0].time - rows[0].time > 29.999 * 86_400.0);
    assert!(rows[rows.len() - 1].time - on[on.len() - 1].time > 19.999 * 86_400.0);
}

#[test]
fn a_flyby_is_searched_and_a_launcher_and_a_capture_are_paid() {
    let source = "kind = 'mga-low-thrust'
        craft = { thrust_n = 0.25, specific_impulse_s = 3000, chemical_specific_impulse_s = 300 }
        launch = { from = 'Earth', earliest = 2031-01-01, latest = 2031-12-31 }
        launcher.name = 'Atlas V 401'
        sequence = { to = 'Mercury', via = ['Venus'], max_flybys = 1, tof_days = [80, 450] }
        arrival = { kind = 'capture', periapsis_km = 2700, eccentricity = 0.6 }";
    let result = solved(source, 15_000);
    assert_eq!(result.report.fields["events"][1]["body"], "Venus");
    assert!(
        result.report.fields["launch"]["declination_deg"]
            .as_f64()
            .unwrap()
            .abs()
            < 28.5001
    );
    let (rows, dv) = (
        solution(source, &result).rows,
        of_events(&result, "dv_km_s")[2],
    );
    assert_relative_eq!(
        result.objective,
        rows[rows.len() - 1].mass * (-dv / (300.0 * G0)).exp()
    );
}

#[test]
fn an_impossible_mission_says_how_far_it_falls_short() {
    let result = run(
        &mission(&circles(&STEADY.replace("0.3", "0.02"), "200")).unwrap(),
        ANY,
    );
    assert!(
        !result.verified && result.report.failures[0].contains("the arrival of leg 1 is missed by")
    );
    assert!(result.evaluations < 20_000);
}

#[test]
fn a_search_resumes_to_the_bits_of_an_unbroken_one_on_any_threads() {
    let (mission, folder) = (
        mission(&circles(STEADY, "[300, 450]")).unwrap(),
        tempfile::tempdir().unwrap(),
    );
    let options = || {
        RunOptions::default()
            .checkpoint(folder.path().join("saved"))
            .resume(true)
    };
    let flag = AtomicBool::new(false);
    let stop = |spent, _| flag.store(spent > 0, Ordering::Relaxed);
    let part = mission
        .run(options().interrupt(&flag).observer(stop))
        .unwrap();
    let (resumed, unbroken) = (
        mission.run(options()).unwrap(),
        mission.run(RunOptions::default().threads(1)).unwrap(),
    );
    assert!(part.evaluations < unbroken.evaluations);
    assert_eq!(
        (resumed.x, resumed.evaluations),
        (unbroken.x, unbroken.evaluations)
    );
}

#[test]
fn a_craft_that_cannot_be_is_refused() {
    let solar = "craft.mass_kg = 500\npower.at_1_au_kw = 5\nengines.name = 'NSTAR'";
    for (craft, days, cause) in [
        ("craft.mass_kg = 1", "300", "or [power] and [engines]"),
        (&STEADY.replace("0.3", "-1")[..], "300", "the thrust"),
        (
            &STEADY.replace("mass_kg = 1000,", ""),
            "300",
            "its mass or a launcher",
        ),
        (
            &solar.replace("NSTAR", "NSTR"),
            "300",
            "the nearest is `NSTAR`",
        ),
        (&format!("{solar}\npower.margin = 1"), "300", "the margin"),
        (
            STEADY,
            "300, coast_first_days = 300",
            "leave time for thrust",
        ),
        (STEADY, "300, revs = 1", "finds its own way"),
    ] {
        refuses(&circles(craft, days), cause);
    }
}

#[test]
fn a_result_and_a_checkpoint_of_format_1_still_open() {
    let sample = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/samples/thrust-v1.json");
    let stored = RunResult::load(sample).unwrap();
    let (mission, folder) = (
        mission(stored.scenario.source()).unwrap(),
        tempfile::tempdir().unwrap(),
    );
    let replayed = mission.replay(stored.clone()).unwrap();
    assert!(replayed.verified);
    assert_relative_eq!(replayed.objective, stored.objective, max_relative = 1e-10);

    let path = folder.path().join("checkpoint");
    std::fs::write(&path, include_bytes!("../samples/thrust-v1.checkpoint")).unwrap();
    let resumed = mission
        .run(RunOptions::default().checkpoint(path).resume(true))
        .unwrap();
    assert_eq!(resumed.evaluations, stored.evaluations);
    assert_relative_eq!(resumed.objective, stored.objective, max_relative = 1e-5);
}

#[test]
fn a_flight_across_a_switch_of_thrusters_is_verified() {
    let source = "kind = 'mga-low-thrust'
        launcher.name = 'Atlas V 401'
        power = { at_1_au_kw = 20, bus_kw = 0.8, margin = 0.1 }
        engines = { name = 'NEXT-C high Isp', count = 2, duty_cycle = 0.92 }
        launch = { from = 'Earth', earliest = 2030-06-01, latest = 2031-09-01 }
        legs = [
            { to = 'Mars', tof_days = [250, 700], coast_first_days = 30, stay_days = [100, 500] },
            { to = 'Earth', tof_days = [200, 700], coast_last_days = 30 },
        ]
        arrival = { kind = 'flyby', max_v_inf_km_s = 3 }
        limits.max_duration_days = 1400";
    assert!(super::solved(source, 300).objective > 2000.0);
}
