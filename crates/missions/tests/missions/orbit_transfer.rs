//! Transfers of many revolutions, against published times, Edelbaum's formula and another propagator.

use std::f64::consts::FRAC_PI_2;

use periapse_missions::astro_core::constants::{DAY, G0};
use periapse_missions::astro_core::ephemeris::{Ephemeris, MeanElements};
use periapse_missions::astro_core::{Body, frame};
use periapse_missions::dynamics::force::{Axes, J2, PointMass, Thrust, Timed};
use periapse_missions::dynamics::{Craft, Propagator};
use periapse_missions::orbit_transfer::Solution;
use periapse_missions::{RunOptions, RunResult};

use super::{mission, refusal, refuses};

const EARTH: Body = Body::EARTH;
const GTO: &str = "semi_major_axis_km = 26571.4286, eccentricity = 0.75, inclination_deg = 7.00428, \
                   node_deg = 0, argument_of_periapsis_deg = 0, true_anomaly_deg = 180";
const GEO: &str = "semi_major_axis_km = 42165, eccentricity = 0, inclination_deg = 0";

fn source(thrust: f64, [from, to]: [&str; 2], more: &str) -> String {
    format!(
        "kind = 'orbit-transfer'\nepoch = 2027-03-20\nfrom = {{ {from} }}\nto = {{ {to} }}\n\
         craft = {{ mass_kg = 1500, thrust_n = {thrust}, specific_impulse_s = 1994.75 }}\n{more}"
    )
}

fn solve(source: &str) -> Solution {
    let mission = mission(source).unwrap();
    let result = mission.run(RunOptions::default()).unwrap();
    assert!(result.verified, "{:?}", result.report.failures);
    mission.solution(&result.x).unwrap()
}

/// Caillau, Gergaud and Noailles (2003).
#[test]
fn a_strong_engine_takes_the_published_time() {
    let hours = 24.0 * solve(&source(60.0, [GTO, GEO], "")).days;
    assert!((hours / 14.8 - 1.0).abs() < 1e-3, "{hours}");
}

#[test]
fn between_circles_it_is_no_slower_than_edelbaum() {
    let circle = |radius, tilt| {
        format!("semi_major_axis_km = {radius}, eccentricity = 0, inclination_deg = {tilt}")
    };
    // Retrograde, where equinoctial elements are singular.
    let solution = solve(&source(3.0, [&circle(15e3, 165), &circle(25e3, 180)], ""));
    let [a, b] = [15e3, 25e3].map(|radius: f64| (EARTH.mu / radius).sqrt());
    let edelbaum = (a * a + b * b - 2.0 * a * b * (FRAC_PI_2 * 15f64.to_radians()).cos()).sqrt();
    let seconds = 1500.0 * (1.0 - (-edelbaum / (1994.75 * G0)).exp()) * 1994.75 * G0 / 3e-3;
    assert!(
        (0.95..1.0).contains(&(solution.days * DAY / seconds)),
        "{}",
        solution.days
    );
}

#[test]
fn with_j2_and_eclipses_the_rows_fly_and_are_dark_in_the_shadow() {
    let from = GTO.replace("node_deg = 0", "node_deg = 30");
    let more = "minimise = 'propellant'\nforces = { j2 = true, eclipses = true }\n\
                limits = { max_days = 9, min_periapsis_altitude_km = 250 }";
    let solution = solve(&source(8.0, [&from, GEO], more));
    // Two impulses would take 1.42 km/s, and the quickest spiral 2.15.
    assert!(
        (1.42..1.8).contains(&solution.dv) && solution.days <= 9.0,
        "{}",
        solution.dv
    );
    let (earth, mut dark, mut miss) = (MeanElements::jpl_1800_2050(EARTH).unwrap(), 0, 0.0);
    for [from, to] in solution
        .rows
        .array_windows()
        .filter(|[a, b]| a.time < b.time)
    {
        let throttle = Timed(|time: f64| {
            from.thrust
                .lerp(&to.thrust, (time - from.time) / (to.time - from.time))
                / 8.0
        });
        let gravity = (
            PointMass::of(EARTH),
            J2::new(EARTH.mu, EARTH.radius, EARTH.j2),
        );
        let flight =
            Propagator::new((gravity, Thrust::new(8.0, 1994.75, Axes::Inertial, throttle)));
        let end = flight
            .propagate(&Craft::new(from.time, from.state, from.mass), to.time)
            .unwrap();
        miss += (end.state.r - to.state.r).norm();
        let (away, r) = (
            frame::ecliptic_to_equatorial(&earth.state_at(to.time).unwrap().r).normalize(),
            to.state.r,
        );
        if r.dot(&away) > 0.0 && r.cross(&away).norm() < EARTH.radius {
            dark += 1;
            assert_eq!(to.thrust.norm(), 0.0);
        }
    }
    assert!(dark > 20 && miss < 0.01, "{dark} {miss}");
}

#[test]
fn every_element_of_the_target_can_be_given() {
    let to = "semi_major_axis_km = 30000, eccentricity = 0.4, inclination_deg = 20, node_deg = 40, \
              argument_of_periapsis_deg = 300, true_anomaly_deg = 100";
    let end = solve(&source(20.0, [GTO, to], "")).elements[1];
    let angles = [
        end.inclination,
        end.node,
        end.argument_of_periapsis,
        end.true_anomaly,
    ];
    for (reached, wanted) in angles.into_iter().zip([20.0, 40.0, 300.0, 100.0]) {
        assert!((reached.to_degrees() - wanted).abs() < 0.01, "{end:?}");
    }
}

#[test]
fn too_few_days_are_refused_with_those_that_are_needed() {
    let mission = mission(&source(6.0, [GTO, GEO], "limits.max_days = 3")).unwrap();
    let message = mission.run(RunOptions::default()).unwrap_err().to_string();
    assert!(
        message.contains("needs about 5.") && message.contains("allows 3"),
        "{message}"
    );
}

#[test]
fn a_mistake_is_named() {
    for (from, to, cause) in [
        ("thrust_n = 0.35", "thrust_n = 0", ":12: thrust_n is 0"),
        (
            "eccentricity = 0.725",
            "eccentricity = 1.2",
            "from 0 to 0.97",
        ),
        (
            "eccentricity = 0.725",
            "eccentricity = 0.8",
            "its periapsis is at",
        ),
        (
            "inclination_deg = 7.05",
            "inclination_deg = nan",
            "from 0 to 180",
        ),
        ("\"time\"", "\"propellant\"", "needs `max_days`"),
        ("\"Earth\"", "\"Eart\"", "Earth"),
    ] {
        let message = refusal("gto-geo", from, to);
        assert!(message.contains(cause), "{message}");
    }
    refuses(&source(1.0, [GTO, ""], ""), "the target needs an element");
    let there = mission(&source(1.0, [GEO, GEO], ""))
        .unwrap()
        .run(RunOptions::default());
    assert!(there.unwrap_err().to_string().contains("there already"));
}

#[test]
fn a_result_of_format_1_still_opens_and_a_damaged_one_fails() {
    let stored = RunResult::load(concat!(
        env!("CARGO_MANIFEST_DIR"),
        "/tests/samples/orbit-transfer-v1.json"
    ))
    .unwrap();
    let mission = mission(stored.scenario.source()).unwrap();
    assert!(mission.replay(stored.clone()).unwrap().verified);
    let changed = |change: fn(&mut Vec<f64>)| {
        let mut x = stored.x.clone();
        change(&mut x);
        mission.fly(&x).map(|it| it.report.failures.concat())
    };
    assert!(
        changed(|x| x[11 * 20 + 1] += 20.0)
            .unwrap()
            .contains("defects")
    );
    assert!(
        changed(|x| x.truncate(11 * 20))
            .unwrap()
            .contains("the end misses")
    );
    assert!(changed(|x| x.truncate(12)).is_err() && changed(|x| x[7] = -1.0).is_err());
}
