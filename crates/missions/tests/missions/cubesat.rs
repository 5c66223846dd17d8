use periapse_astro_core::constants::DAY;
use periapse_dynamics::three_body::Bicircular;
use periapse_missions::lunar::{Plan, Trajectory};
use periapse_missions::{Error, Inputs, RunOptions, RunResult};

use crate::{edited, refusal, run};

/// The thesis's constants, written out again so that the flight below shares nothing with ours.
const MU: f64 = 0.012_150_668_3;
const SUN: [f64; 3] = [328_900.541, 388.811_143, -0.925_195_985];
const KM: f64 = 384_405.0;

fn number(result: &RunResult, field: &str) -> f64 {
    result.report.fields[field].as_f64().unwrap()
}

fn stored(preset: &str) -> RunResult {
    let root = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/samples");
    RunResult::load(format!("{root}/{preset}-v1.json")).unwrap()
}

fn replay(result: RunResult) -> periapse_missions::Result<RunResult> {
    result.scenario.mission(&Inputs::default())?.replay(result)
}

fn rows(result: &RunResult) -> Vec<Vec<f64>> {
    let mut lines = result.report.files[0].1.lines();
    assert_eq!(lines.next(), Some("t,x,y,vx,vy,mass_kg,ux,uy"));
    let row = |line: &str| line.split(',').map(|cell| cell.parse().unwrap()).collect();
    lines.map(row).collect()
}

/// The rates of x, y, vx, vy and the mass of the presets' craft.
fn rates(time: f64, [x, y, vx, vy, mass]: [f64; 5], [ux, uy]: [f64; 2]) -> [f64; 5] {
    let (unit, [sun, distance, rate]) = (Bicircular::TIME_UNIT, SUN);
    let (sin, cos) = (rate * time).sin_cos();
    let push = 300e-9 / mass * unit * unit / KM;
    let mut ax = x + 2.0 * vy + ux * push - sun * cos / (distance * distance);
    let mut ay = y - 2.0 * vx + uy * push - sun * sin / (distance * distance);
    for [weight, at_x, at_y] in [
        [1.0 - MU, -MU, 0.0],
        [MU, 1.0 - MU, 0.0],
        [sun, distance * cos, distance * sin],
    ] {
        let pull = weight / (x - at_x).hypot(y - at_y).powi(3);
        (ax, ay) = (ax - pull * (x - at_x), ay - pull * (y - at_y));
    }
    [
        vx,
        vy,
        ax,
        ay,
        -ux.hypot(uy) * 300e-6 / (2000.0 * 9.80665) * unit,
    ]
}

/// From one row to the time of the next, by classical Runge-Kutta steps.
fn fly(from: &[f64], to: &[f64]) -> [f64; 5] {
    const STEPS: u32 = 24;
    let step = (to[0] - from[0]) / f64::from(STEPS);
    let mut state: [f64; 5] = from[1..6].try_into().unwrap();
    for index in 0..STEPS {
        let slope = |part: f64, along: [f64; 5]| {
            let share = (f64::from(index) + part) / f64::from(STEPS);
            let between = |column: usize| from[column] + share * (to[column] - from[column]);
            let ahead = std::array::from_fn(|it| state[it] + part * step * along[it]);
            rates(between(0), ahead, [between(6), between(7)])
        };
        let a = slope(0.0, [0.0; 5]);
        let b = slope(0.5, a);
        let c = slope(0.5, b);
        let d = slope(1.0, c);
        state = std::array::from_fn(|it| {
            state[it] + step / 6.0 * (a[it] + 2.0 * (b[it] + c[it]) + d[it])
        });
    }
    state
}

#[test]
fn the_two_impulse_point_of_the_thesis_passes_the_moon_on_day_63() {
    let mission = edited("cubesat-two-impulse", &[("attempts = 6", "")]).unwrap();
    let mut result = run(&mission, 200);
    result.x = vec![
        308.03_f64.to_radians(),
        1.3449,
        0.0,
        64.0 * DAY / Bicircular::TIME_UNIT,
    ];
    result.front.clear();
    let result = mission.replay(result).unwrap();
    assert!((number(&result, "launcher_impulse_km_s") - 1.059).abs() < 2e-3);
    assert!((62.5..64.0).contains(&number(&result, "flight_days")));
    assert!(number(&result, "perilune_distance_km") < 3300.0);
    assert!(!result.verified && result.report.failures[0].contains("the miss of the target orbit"));
}

/// Found backwards. Metres at the launch become thousands of km at the arrival.
#[test]
fn a_flyby_on_the_way_out_verifies_and_beats_the_sun_alone() {
    let edits = [
        ("attempts = 6", ""),
        ("altitude_km = 35786", "altitude_km = 167"),
        ("max_impulse_km_s = 1.25", "max_impulse_km_s = 3.3"),
        ("altitude_km = 1000", "altitude_km = 100"),
    ];
    let mission = edited("cubesat-two-impulse", &edits).unwrap();
    let mut result = run(&mission, 200);
    result.x = vec![
        4.247624994312667,
        1.4020893964957533,
        0.5683859296039071,
        27.449871880301306,
    ];
    result.front.clear();
    let result = mission.replay(result).unwrap();
    assert!(result.verified && result.objective < 3.78);
}

#[test]
fn patched_manifolds_end_in_ballistic_capture() {
    let result = run(&edited("cubesat-manifold", &[]).unwrap(), 20_000);
    assert!(result.verified && result.objective < 155.0);
    let rows = rows(&result);
    let &[_, x, y, vx, vy, mass, ..] = &rows[rows.len() - 1][..] else {
        panic!("a row is short");
    };
    let from_moon = x - 1.0 + MU;
    let energy = 0.5 * ((vx - y).powi(2) + (vy + from_moon).powi(2)) - MU / from_moon.hypot(y);
    assert!(energy < 0.0 && mass == 2.0);
}

#[test]
fn the_table_of_a_stored_transfer_flies_in_an_independent_model() {
    let before = stored("cubesat");
    let result = replay(before.clone()).unwrap();
    assert!(result.verified && (result.objective - before.objective).abs() < 1e-12);
    let (rows, mut defects) = (rows(&result), [0.0; 3]);
    for [from, to] in rows.array_windows() {
        let end = fly(from, to);
        defects[0] += (end[0] - to[1]).hypot(end[1] - to[2]) * KM;
        defects[1] += (end[2] - to[3]).hypot(end[3] - to[4]) * 1e3 * KM / Bicircular::TIME_UNIT;
        defects[2] += (end[4] - to[5]).abs();
        assert!(to[0] >= from[0] && to[6].hypot(to[7]) <= 1.0);
    }
    assert!(
        defects[0] < 10.0 && defects[1] < 1.0 && defects[2] < 1e-6,
        "{defects:?}"
    );
}

#[test]
fn a_plan_that_was_tampered_with_fails_or_is_refused() {
    let changed = |change: fn(&mut Vec<f64>)| {
        let mut result = stored("cubesat");
        change(&mut result.x);
        replay(result)
    };
    let heavier = changed(|x| x[4] += 0.01).unwrap();
    assert!(!heavier.verified && heavier.report.failures.join("").contains("mass defects"));
    for (result, expected) in [
        (changed(|x| x.truncate(20)), "it has 20 values"),
        (
            changed(|x| x[6] = 1e9),
            "revolutions must be a whole number",
        ),
        (changed(|x| x[3] = 1e9), "at most 2000"),
    ] {
        let message = result.unwrap_err().to_string();
        assert!(message.contains(expected), "{message}");
    }
}

#[cfg(feature = "nlp")]
#[test]
fn another_craft_reaches_another_orbit_from_another_one() {
    let edits = [
        ("mass_kg = 2", "mass_kg = 12"),
        ("300e-6", "4e-3"),
        ("altitude_km = 35786", "altitude_km = 20_000"),
        ("1.25", "1.7"),
        ("altitude_km = 1835", "altitude_km = [900, 2500]"),
    ];
    let options = RunOptions::default().target(0.9);
    let result = edited("cubesat-c", &edits).unwrap().run(options).unwrap();
    assert_eq!(result.report.failures, [""; 0]);
    let altitudes = &result.report.fields["final_altitudes_km"];
    let error = |index: usize, wanted: f64| (altitudes[index].as_f64().unwrap() - wanted).abs();
    assert!(error(0, 900.0) < 5.0 && error(1, 2500.0) < 5.0 && rows(&result)[0][5] == 12.0);
}

#[cfg(feature = "nlp")]
#[test]
fn a_slow_spiral_and_one_with_time_to_spare_are_joined() {
    for thrust in ["100e-6", "300e-6"] {
        let edits = [("300e-6", thrust), ("max_days = 250", "max_days = 800")];
        let options = RunOptions::default().target(0.956);
        let result = edited("cubesat-c", &edits).unwrap().run(options).unwrap();
        assert!(result.verified && result.objective >= 0.956, "{thrust}");
    }
}

#[cfg(feature = "nlp")]
#[test]
fn an_engine_too_weak_for_the_time_allowed_is_refused_at_once() {
    let mission = edited("cubesat-a", &[("300e-6", "30e-6")]).unwrap();
    let message = mission.run(Default::default()).unwrap_err().to_string();
    assert!(message.contains("the spiral alone takes"), "{message}");
}

#[cfg(feature = "nlp")]
#[test]
fn the_thesis_allows_a_and_b_less_time_than_their_spirals_take() {
    for (preset, limit) in [
        ("cubesat-a", "max_days = 63.4"),
        ("cubesat-b", "max_days = 63.3"),
    ] {
        let mission = edited(preset, &[("max_days = 250", limit)]).unwrap();
        let message = mission.run(Default::default()).unwrap_err().to_string();
        assert!(message.contains("the spiral alone takes"), "{message}");
    }
}

#[test]
fn a_mistake_in_a_transfer_is_named_with_its_line() {
    for (from, to, expected) in [
        ("mass_kg = 2", "mass_kg = 0", ":8: mass_kg is 0"),
        (
            "altitude_km = 723",
            "altitude_km = -5",
            ":17: `altitude_km` is -5, but must be from 10",
        ),
        (
            "[4.35, 130.45]",
            "[130, 4]",
            ":24: the lowest tof_days, 130, is above the highest, 4",
        ),
        (
            "thrust_n",
            "thrust",
            ":9: unknown key `thrust`; the nearest is `thrust_n`",
        ),
    ] {
        let message = refusal("cubesat-a", from, to);
        assert!(message.contains(expected), "{message}");
    }
}

fn ballistic_capture() -> Plan {
    Plan::manifold(3.15, 0.0..=90.0, 100.0..=10_000.0, 200.0)
}

/// Solves a plan and an edited preset, which must agree to the bit.
fn solved_both_ways(
    plan: Plan,
    preset: &str,
    edits: &[(&str, &str)],
    options: fn() -> RunOptions<'static>,
) -> (Trajectory, RunResult) {
    let mission = edited(preset, edits).unwrap();
    let (from_file, solved) = (
        mission.run(options()).unwrap(),
        plan.solve(options()).unwrap(),
    );
    assert_eq!(solved.result.x, from_file.x);
    assert_eq!(solved.result.report.fields, from_file.report.fields);
    let typed: Trajectory = mission.solution(&from_file.x).unwrap();
    assert_eq!(typed.rows, solved.solution.rows);
    (solved.solution, from_file)
}

#[test]
fn a_coast_built_in_rust_is_that_of_its_scenario() {
    let options = || RunOptions::default().max_evaluations(10_000);
    let (coast, result) = solved_both_ways(
        ballistic_capture(),
        "cubesat-manifold",
        &[("attempts = 4", "")],
        options,
    );
    assert_eq!((coast.days, coast.dv_km_s), (result.objective, 0.0));

    let edits = [("attempts = 6", ""), ("4.35, 130.45", "3, 8")];
    let plan = Plan::two_impulse(3.0..=8.0).target(1000.0..=1000.0);
    let (coast, result) = solved_both_ways(plan, "cubesat-two-impulse", &edits, options);
    assert_eq!(
        coast.launcher_impulse_km_s + coast.dv_km_s,
        result.objective
    );
}

#[cfg(feature = "nlp")]
#[test]
fn low_thrust_built_in_rust_is_that_of_its_scenario() {
    let plan = Plan::manifold(3.15, 0.0..=90.0, 2000.0..=10_000.0, 200.0)
        .attempts(4)
        .target(1835.0..=1835.0)
        .low_thrust(300e-6, 2000.0, 250.0);
    let options = || RunOptions::default().target(0.9);
    let (flight, result) = solved_both_ways(plan, "cubesat-c", &[], options);
    let left = (-flight.dv_km_s / (2000.0 * 9.80665e-3)).exp();
    assert!((left - result.objective).abs() < 1e-12);
}

#[test]
fn a_bad_plan_is_refused_by_name() {
    let (coast, orbit) = (ballistic_capture, || 100.0..=500.0);
    for (plan, expected) in [
        (coast().mass_kg(f64::NAN), "craft: mass_kg is NaN"),
        (coast().parking(50.0, 1.0), "parking: `altitude_km` is 50"),
        (coast().attempts(u64::MAX), "coast: `attempts` is"),
        (coast().target(orbit()), "target: a ballistic capture"),
        (
            coast().low_thrust(1e-3, 2e3, 99.0),
            "target: the plan needs",
        ),
        (
            coast().target(orbit()).low_thrust(1e-3, 2e3, 0.0),
            "limits: `max_days` is 0",
        ),
        (Plan::two_impulse(5.0..=9.0), "target: the plan needs"),
        (
            Plan::two_impulse(5.0..=5.0).target(orbit()),
            "coast: the flight time needs a range",
        ),
    ] {
        let error = plan.solve(RunOptions::default()).unwrap_err();
        let is_named =
            matches!(&error, Error::Plan { message, .. } if message.starts_with(expected));
        assert!(is_named, "{error}");
    }
}

#[test]
fn a_flight_that_is_stored_as_rows_flies_in_an_independent_model() {
    let root = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/samples");
    let mut result = replay(RunResult::load(format!("{root}/cubesat-v2.json")).unwrap()).unwrap();
    let miss = |[from, to]: &[Vec<f64>; 2]| (fly(from, to)[0] - to[1]).abs() * KM;
    assert!(result.verified && rows(&result).array_windows().map(miss).sum::<f64>() < 1.0);
    result.x.truncate(12);
    assert!(
        replay(result)
            .unwrap_err()
            .to_string()
            .contains("whole rows")
    );
}

#[test]
fn shooting_needs_no_guess() {
    let stored = RunResult::load(concat!(
        env!("CARGO_MANIFEST_DIR"),
        "/tests/samples/cubesat-v2.json"
    ))
    .unwrap();
    let result = run(&super::mission(stored.scenario.source()).unwrap(), 1);
    assert!(
        result.verified && result.objective > 0.97,
        "{}",
        result.objective
    );
}
