use periapse_missions::astro_core::constants::G0;
use periapse_missions::dynamics::ascent::{Stage, Turning};
use periapse_missions::launcher::{Air, Goal, Load, Plan, Solution, Steering};
use periapse_missions::{Error, Mission, RunOptions, RunResult, Scenario};

use crate::{edited, refusal, run};

/// Equation 11, an exponential atmosphere, and the mass flows of Table 3.
const AS_IN_THE_THESIS: [(&str, &str); 10] = [
    ("= 2750", "= 2817.9"),
    ("= 4300", "= 4251.0"),
    (
        "\"us1976\"",
        "\"exponential\"\nsurface_density_kg_m3 = 1.225\nscale_height_km = 7.5",
    ),
    ("model = \"steered\"", "model = \"dictated\""),
    ("coast_s", "# coast_s"),
    ("last_stage_start_deg", "# last_stage_start_deg"),
    ("last_stage_end_deg = [-60, 60]", "last_stage_end_deg = 0"),
    ("max_eccentricity = 0.001", "max_eccentricity = 1"),
    ("max_dynamic_pressure_kpa", "# max_dynamic_pressure_kpa"),
    ("max_acceleration_g", "# max_acceleration_g"),
];

/// The result of flying one point, which need not be a good one.
fn flown(mission: &Mission, x: &[f64]) -> RunResult {
    mission.fly(x).unwrap()
}

fn end(result: &RunResult, field: &str) -> f64 {
    result.report.fields["end"][field].as_f64().unwrap()
}

#[test]
fn the_vertical_flight_of_the_thesis_matches_an_independent_one_and_is_bettered() {
    let mission = edited("launcher-vertical", &[]).unwrap();
    let theirs = flown(&mission, &[813_049.0, 432_128.0]);
    assert!(
        (theirs.objective - 1.569e9).abs() < 1e6,
        "{}",
        theirs.objective
    );
    assert!((end(&theirs, "altitude_km") - 704.0).abs() < 1.0);
    let ours = run(&mission, 10_000);
    assert!(ours.verified && ours.objective >= 1.786e9);
    let header = ours.report.files[0].1.lines().next().unwrap();
    for column in [
        "altitude_km",
        "acceleration_g",
        "dynamic_pressure_kpa",
        "steering_loss_km_s",
    ] {
        assert!(header.contains(column), "{header}");
    }
}

#[test]
fn a_dictated_path_matches_an_independent_flight_and_says_what_it_leaves_unpaid() {
    let mission = edited("launcher-circular", &AS_IN_THE_THESIS).unwrap();
    let result = flown(&mission, &[6.82, 20.0, 84.784, 0.0]);
    let (altitude, speed) = (end(&result, "altitude_km"), end(&result, "speed_km_s"));
    assert!(
        (altitude - 3430.0).abs() < 35.0 && (speed - 6.45).abs() < 0.03,
        "{altitude} {speed}"
    );
    assert!(result.report.fields["unpaid_dv_km_s"].as_f64().unwrap() > 1.0);
}

#[test]
fn a_vehicle_that_cannot_lift_off_or_comes_down_is_a_failure() {
    let heavy = edited("launcher-circular", &[("20_000", "900_000")]).unwrap();
    let grounded = run(&heavy, 200);
    assert!(!grounded.verified && grounded.report.failures[0].contains("cannot lift off"));

    let ariane = edited("launcher-circular", &[]).unwrap();
    let x = [5.0, 5.0, 45.0, 0.0, 0.0, 0.0];
    assert!(flown(&ariane, &x).report.failures[0].contains("comes down after"));
    assert!(ariane.objective(&x).is_err());
}

#[test]
fn any_optimiser_can_take_the_place_of_the_genetic_one() {
    let preset = Scenario::preset("launcher-vertical").unwrap();
    let (vehicle, _) = preset.source().split_once("[search.optimizer]").unwrap();
    let mission = crate::mission(&format!("{vehicle}optimizer = {{ name = \"de\" }}")).unwrap();
    let result = run(&mission, 3000);
    assert!(result.verified && result.objective >= 1.786e9);
}

/// Two stages with far more Δv than a low orbit takes.
const LIGHTLY_LOADED: &str = r#"kind = "launcher"
vehicle = { payload_kg = 5000 }
stages = [
    { thrust_n = 7.9e6, specific_impulse_s = 300, propellant_kg = 411e3, dry_mass_kg = 24.1e3, drag_area_m2 = 7 },
    { thrust_n = 981e3, specific_impulse_s = 348, propellant_kg = 107.5e3, dry_mass_kg = 4e3, drag_area_m2 = 7 },
]
[goal]
kind = "circular"
[limits]
max_dynamic_pressure_kpa = 80
max_acceleration_g = 4.5
[search.optimizer]
name = "chain"
first = { name = "ga", population = 40, coding.gray.bits = 10, adaptive_mutation = true }
until.evaluations = 2000
then.name = "cma-es"
[steering]
rise_s = [5, 30]
pitch_over_s = [5, 30]
pitch_angle_deg = [45, 90]
coast_s = [0, 4000]
last_stage_start_deg = [-60, 60]
last_stage_end_deg = [-60, 60]
"#;

#[test]
fn a_light_payload_goes_higher_if_the_last_stage_may_stop_early() {
    let burnt_out = run(&crate::mission(LIGHTLY_LOADED).unwrap(), 100);
    assert!(burnt_out.warnings[0].contains("last_stage_burn_share"));

    let with = |share| crate::mission(&format!("{LIGHTLY_LOADED}last_stage_burn_share = {share}"));
    let mission = with("[0.5, 1]").unwrap();
    let result = run(&mission, 12_000);
    assert!(result.verified && result.warnings.is_empty());
    assert!(result.objective >= 920.0, "{}", result.objective);
    let unburnt = result.report.fields["unburnt_propellant_kg"]
        .as_f64()
        .unwrap();
    assert!(unburnt > 100.0 && (unburnt - 107.5e3 * (1.0 - result.x[6])).abs() < 1e-6);
    assert!((end(&result, "mass_kg") - (9000.0 + unburnt)).abs() < 1e-6);

    let overdrawn = [&result.x[..6], &[1.01]].concat();
    for error in [
        with("[0, 1]").unwrap_err(),
        mission.fly(&overdrawn).unwrap_err(),
    ] {
        assert!(
            error.to_string().contains("above 0 and at most 1"),
            "{error}"
        );
    }
}

#[test]
fn a_light_payload_goes_highest_with_less_propellant_loaded() {
    let source = LIGHTLY_LOADED.replace("107.5e3", "[10e3, 107.5e3]");
    let result = run(&crate::mission(&source).unwrap(), 12_000);
    assert!(
        result.verified && result.objective >= 1090.0,
        "{}",
        result.objective
    );
}

#[test]
fn a_mistake_in_a_vehicle_is_named_with_its_line() {
    for (from, to, expected) in [
        (
            "thrust_n = 27_540",
            "thrust_n = -1",
            ":33: the thrust is -1",
        ),
        (
            "\"us1976\"",
            "\"us1967\"",
            ":10: unknown atmosphere `us1967`; the nearest is `us1976`",
        ),
        (
            "[45, 90]",
            "[90, 45]",
            ":45: the lowest pitch_angle_deg, 90, is above the highest",
        ),
        (
            "payload_kg = 20_000",
            "",
            ":12: give one of `payload_kg` and `lift_off_mass_kg`",
        ),
    ] {
        let message = refusal("launcher-circular", from, to);
        assert!(message.contains(expected), "{message}");
    }
}

/// [`LIGHTLY_LOADED`], in Rust.
fn lightly_loaded() -> Plan {
    let stage = |thrust: f64, impulse: f64, propellant, dry_mass| {
        Stage::new(thrust, thrust / (impulse * G0 * 1e3), propellant, dry_mass).drag_area_m2(7.0)
    };
    Plan::new(Load::Payload(5000.0), Goal::Circular)
        .stage("stage 1", stage(7.9e6, 300.0, 411e3, 24.1e3))
        .sized_stage("stage 2", stage(981e3, 348.0, 0.0, 4e3), 10e3..=107.5e3)
        .max_dynamic_pressure_kpa(80.0)
        .max_acceleration_g(4.5)
        .steering(steering())
}

fn steering() -> Steering {
    Steering::new(5.0..=30.0, 5.0..=30.0, 45.0..=90.0)
        .coast_s(0.0..=4000.0)
        .last_stage_start_deg(-60.0..=60.0)
        .last_stage_end_deg(-60.0..=60.0)
}

#[test]
fn a_plan_in_rust_gives_what_its_scenario_does() {
    let mission = crate::mission(&LIGHTLY_LOADED.replace("107.5e3", "[10e3, 107.5e3]")).unwrap();
    let (read, built) = (
        run(&mission, 12_000),
        lightly_loaded().solve(RunOptions::default()).unwrap(),
    );
    assert_eq!(built.result.report, read.report);
    assert_eq!(
        built.solution,
        mission.solution::<Solution>(&read.x).unwrap()
    );
    assert_eq!(
        built.solution.orbit.unwrap().periapsis_altitude,
        read.objective
    );
}

#[test]
fn a_bad_plan_is_refused_by_name() {
    let (plan, stage) = (lightly_loaded, Stage::new(1e3, 1.0, 1.0, 1.0));
    for (plan, expected) in [
        (
            Plan::new(Load::Payload(1.0), Goal::Escape),
            "stages: the number of stages is 0",
        ),
        (
            (0..7).fold(plan(), |plan, _| plan.stage("more", stage)),
            "stages: the number of stages is 9",
        ),
        (
            plan().sized_stage("third", stage, 0.0..=f64::NAN),
            "stages[2].propellant_kg: propellant_kg is NaN",
        ),
        (plan().planet(-1.0, 1.0, Air::Vacuum), "planet: mu is -1"),
        (plan().climb_to_km(1e4), "is for a goal of kind `escape`"),
        (plan().max_acceleration_g(0.0), "max_acceleration_g is 0"),
        (
            plan().steering(steering().turning(Turning::Dictated)),
            "steering.last_stage_start_deg: a dictated path",
        ),
    ] {
        let error = plan.solve(RunOptions::default()).unwrap_err();
        assert!(
            matches!(error, Error::Plan { .. }) && error.to_string().contains(expected),
            "{error}"
        );
    }
}
