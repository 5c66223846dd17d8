//! Flights to the Moon, against known costs and another force model.

use std::sync::atomic::{AtomicBool, Ordering};

use periapse_missions::astro_core::Body;
use periapse_missions::astro_core::constants::DAY;
use periapse_missions::astro_core::ephemeris::MoonOrbit;
use periapse_missions::astro_core::{State, frame};
use periapse_missions::cislunar::Solution;
use periapse_missions::dynamics::force::{J2, PointMass, ThirdBodies};
use periapse_missions::dynamics::{Craft, Propagator};
use periapse_missions::{RunOptions, RunResult};

use super::{mission, refusal, run};

/// Apollo's way, but polar.
const DIRECT: &str = "kind = 'cislunar'
craft = { mass_kg = 1000, specific_impulse_s = 320 }
launch = { earliest = 2028-02-01, latest = 2028-03-01 }
parking = { altitude_km = 200, inclination_deg = 28.5, max_impulse_km_s = 3.2 }
target = { altitude_km = 100, inclination_deg = 90 }
limits.max_days = 6
";

fn solve(source: &str) -> (RunResult, Solution) {
    let mission = mission(source).unwrap();
    let result = run(&mission, 1);
    assert!(result.verified, "{:?}", result.report.failures);
    let solution = mission.solution(&result.x).unwrap();
    (result, solution)
}

#[test]
fn a_direct_flight_costs_what_the_textbooks_say() {
    let (result, solution) = solve(DIRECT);
    assert!((0.78..0.88).contains(&solution.dv), "{}", solution.dv);
    assert!((3.1..3.2).contains(&solution.launcher_impulse));
    assert!(result.warnings.concat().contains("the built-in Moon"));

    // The Sun, left out here, moves each interval's end by far less than the Moon or J2 does.
    let (earth, turned) = (Body::EARTH, |it: State| {
        State::new(
            frame::equatorial_to_ecliptic(&it.r),
            frame::equatorial_to_ecliptic(&it.v),
        )
    });
    let moon = ThirdBodies::new().with(Body::MOON.mu, MoonOrbit::of(Body::MOON).unwrap());
    let flight = Propagator::new((PointMass::of(earth), J2::of(earth), moon));
    for [from, to] in solution
        .rows
        .array_windows()
        .filter(|[a, b]| a.time < b.time)
    {
        let end = flight
            .propagate(
                &Craft::new(from.time, turned(from.state), from.mass),
                to.time,
            )
            .unwrap();
        let tide = 8.3e-14 * from.state.r.norm().max(to.state.r.norm()) * (to.time - from.time);
        assert!((end.state.v - turned(to.state).v).norm() < tide + 1e-8);
    }
}

#[test]
fn an_engine_keeps_its_coast_and_the_shadows_under_sunlight() {
    let source = DIRECT
        .replace(
            "mass_kg = 1000, specific_impulse_s = 320",
            "mass_kg = 20, thrust_n = 0.01, specific_impulse_s = 1500",
        )
        .replace("2028-03-01 }", "2028-05-01, coast_days = 10 }")
        .replace(
            "altitude_km = 100, inclination_deg = 90",
            "altitude_km = [3000, 9000]",
        )
        .replace(
            "max_days = 6",
            "max_days = 140\nforces = { eclipses = true, sunlit_area_m2 = 0.5 }",
        );
    let solution = solve(&source).1;
    let first = solution
        .rows
        .iter()
        .find(|row| row.thrust.norm() > 0.0)
        .unwrap();
    assert!(first.time - solution.rows[0].time >= 10.0 * DAY);
    // To raise the Jacobi constant from L2's to the target's takes 0.14 km/s at its perilune.
    assert!((0.14..0.4).contains(&solution.dv), "{}", solution.dv);
}

#[test]
fn too_few_days_are_refused_with_those_that_are_needed() {
    let source = DIRECT
        .replace("mass_kg = 1000,", "mass_kg = 1000, thrust_n = 0.1,")
        .replace("max_days = 6", "max_days = 90");
    let message = mission(&source)
        .unwrap()
        .run(RunOptions::default())
        .unwrap_err()
        .to_string();
    assert!(
        message.contains("needs at least about") && message.contains("allows 90"),
        "{message}"
    );
}

#[test]
fn a_resumed_search_ends_as_an_unbroken_one() {
    let (mission, folder, flag) = (
        mission(DIRECT).unwrap(),
        tempfile::tempdir().unwrap(),
        AtomicBool::new(false),
    );
    let limited = || RunOptions::default().max_evaluations(16_000);
    let options = || {
        limited()
            .checkpoint(folder.path().join("saved"))
            .resume(true)
    };
    let stop = |spent, _| flag.store(spent > 10_000, Ordering::Relaxed);
    let part = mission
        .run(options().interrupt(&flag).observer(stop))
        .unwrap();
    let (resumed, unbroken) = (
        mission.run(options()).unwrap(),
        mission.run(limited().threads(1)).unwrap(),
    );
    assert!(part.evaluations < unbroken.evaluations);
    assert_eq!(
        (resumed.x, resumed.evaluations),
        (unbroken.x, unbroken.evaluations)
    );
}

#[test]
fn a_mistake_is_named() {
    for (from, to, cause) in [
        ("mass_kg = 25", "mass_kg = -1", ":8: mass_kg is -1"),
        (
            "latest = 2022-09-01",
            "latest = 2022-01-01",
            "no earlier than it starts",
        ),
        (
            "altitude_km = 165",
            "altitude_km = [900, 165]",
            "is above the highest",
        ),
        ("nrho-9:2\"", "nrho-9:2\"\naltitude_km = 100", "give either"),
        ("nrho-9:2", "gateway", "gateway"),
        ("max_days = 140", "max_days = inf", "must be from 1 to 2000"),
        (
            "[limits]",
            "[forces]\nlunar_degree = 4\n[limits]",
            "go together",
        ),
    ] {
        let message = refusal("capstone", from, to);
        assert!(message.contains(cause), "{message}");
    }
}

#[test]
fn a_result_and_a_checkpoint_of_format_1_still_open() {
    let stored = RunResult::load(concat!(
        env!("CARGO_MANIFEST_DIR"),
        "/tests/samples/cislunar-v1.json"
    ))
    .unwrap();
    let (mission, folder) = (
        mission(stored.scenario.source()).unwrap(),
        tempfile::tempdir().unwrap(),
    );
    assert!(mission.replay(stored.clone()).unwrap().verified);

    let path = folder.path().join("checkpoint");
    std::fs::write(&path, include_bytes!("../samples/passage-v1.checkpoint")).unwrap();
    let resumed = mission
        .run(RunOptions::default().checkpoint(path).resume(true))
        .unwrap();
    assert!(resumed.verified && (resumed.objective / stored.objective - 1.0).abs() < 1e-3);
}
