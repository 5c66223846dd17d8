use periapse_missions::dynamics::three_body::Lagrange::{L1, L2, L4};
use periapse_missions::station_keeping::{ControlLaw, Engine, Plan, Solution};
use periapse_missions::{Error, RunOptions, RunResult};
use serde_json::Value;

use crate::{edited, mission, refusal, run};

const STUDY: &str = r#"kind = "station-keeping"
[satellite]
points = ["l1", "L4"]
duration_s = 1e6
mass_kg = 500
lost_beyond_km = 10_000
[thruster]
max_thrust_n = 0.1
period_s = 50
specific_impulse_s = 2000
efficiency = 0.5
[forces]
compare_sun = true
[[controllers]]
kind = "pd"
kp_n_per_m = 0.01
kd_n_s_per_m = 4
"#;

/// Rules whose sum is the thrust of the PD controller above, while no set is saturated.
const LINEAR_RULES: &str = r#"[[controllers]]
kind = "fuzzy"
name = "=own"
thrust_n = 1
error_m = 100
rate_m_s = 0.25
defuzzification = "weighted-sum"
sets = { ahead = { rising = [0, 1] }, behind = { falling = [-1, 0] } }
rules = [
    { error = "ahead", thrust = 1 },
    { error = "behind", thrust = -1 },
    { rate = "ahead", thrust = 1 },
    { rate = "behind", thrust = -1 },
]
"#;

fn column(result: &RunResult, controller: &str, sun: bool, field: &str) -> Vec<f64> {
    let rows = result.report.fields["table"].as_array().unwrap().iter();
    let wanted = |row: &&Value| row["controller"] == controller && row["sun"] == sun;
    rows.filter(wanted)
        .map(|row| row[field].as_f64().unwrap())
        .collect()
}

#[test]
fn the_suns_tide_is_the_largest_disturbance_and_power_follows_thrust() {
    let result = run(&mission(STUDY).unwrap(), 1);
    assert_eq!(result.report.failures, [""; 0]);
    let [without, with] = [false, true].map(|sun| column(&result, "PD", sun, "dv_m_s"));
    assert!(
        with.len() == 2
            && with
                .iter()
                .zip(without)
                .all(|(with, without)| *with > 3.0 * without)
    );
    let [thrust, power] =
        ["peak_thrust_n", "peak_power_w"].map(|it| column(&result, "PD", true, it)[0]);
    assert!((power / (thrust * 2000.0 * 9.80665) - 1.0).abs() < 1e-12);
}

#[test]
fn without_the_suns_tide_nearly_all_the_cost_is_the_precession() {
    let at_l2 = STUDY.replace("[\"l1\", \"L4\"]", "[\"L2\"]");
    let [precessing, fixed] = ["precession = true", "precession = false"].map(|line| {
        run(
            &mission(&at_l2.replace("compare_sun = true", line)).unwrap(),
            1,
        )
    });
    assert!(precessing.verified && fixed.verified);
    let dv = |result| column(result, "PD", false, "dv_m_s")[0];
    assert!(dv(&precessing) > 1000.0 * dv(&fixed));
    let says_so = |result: &RunResult| result.report.summary.contains("`precession = false`");
    assert!(says_so(&precessing) && !says_so(&fixed));
}

#[test]
fn a_chaotic_controller_is_verified_and_its_flights_differ_by_what_is_printed() {
    let (satellite, _) = STUDY.split_once("kind = \"pd\"").unwrap();
    let controller = "kind = \"fuzzy-pd\"\nthrust_n = 0.1\nerror_m = 0.15\nrate_m_s = 2.7e-4\n";
    let at_l2 = satellite.replace("[\"l1\", \"L4\"]", "[\"L2\"]");
    let source = at_l2
        .replace("compare_sun", "sun")
        .replace("period_s = 50", "period_s = 25")
        .replace("mass_kg = 500", "mass_kg = 1000")
        + controller;
    let result = run(&mission(&source).unwrap(), 1);
    assert_eq!(result.report.failures, [""; 0]);
    let (first, second) = (
        result.objective,
        column(&result, "fuzzy PD", true, "dv_m_s")[0],
    );
    let apart = (first - second).abs() / first.max(second);
    let residuals = &result.report.fields["residuals"];
    assert!(
        apart > 1e-4 && residuals["dv_share"] == apart,
        "{apart} {residuals}"
    );
    assert!(
        result
            .report
            .summary
            .contains(&format!("{:.2}% in Δv", 100.0 * apart))
    );
    assert!(residuals["defect_share"].as_f64().unwrap() < 1e-3);
}

#[test]
fn a_users_fuzzy_rules_can_be_a_pd_controller_and_their_name_stays_text() {
    let result = run(&mission(&format!("{STUDY}{LINEAR_RULES}")).unwrap(), 1);
    for field in ["dv_m_s", "largest_error_m"] {
        let [pd, fuzzy] = ["PD", "=own"].map(|name| column(&result, name, false, field)[0]);
        assert!(
            (fuzzy / pd - 1.0).abs() < 1e-3,
            "{field}: {fuzzy} against {pd}"
        );
    }
    let csv = &result.report.files[0].1;
    assert!(csv.contains(",'=own,") && !csv.contains(",=own"));
}

#[test]
fn tuning_trades_error_against_dv() {
    let ranges = STUDY
        .replace("= 0.01", "= [1e-9, 0.1]")
        .replace("= 4\n", "= [1e-5, 10]\n");
    let search = "[tuning]\npoints = [\"L4\"]\npick_within_m = 1\n[search]\noptimizer = { name = \"nsga2\", population = 16 }";
    let result = run(&mission(&format!("{ranges}{search}")).unwrap(), 320);
    let mut front: Vec<_> = result
        .front
        .iter()
        .map(|it| [it.objectives[0], it.objectives[1]])
        .collect();
    front.sort_by(|a, b| a[0].total_cmp(&b[0]));
    assert!(
        result.verified && front.len() > 5 && front.is_sorted_by(|a, b| a[1] >= b[1]),
        "{front:?}"
    );
    assert!(front[0][1] > 100.0 * front[front.len() - 1][1]);
}

#[test]
fn a_thruster_too_weak_to_hold_the_point_is_a_failure() {
    let weak = STUDY
        .replace("max_thrust_n = 0.1", "max_thrust_n = 1e-6")
        .replace("10_000", "100");
    let result = run(&mission(&weak).unwrap(), 1);
    assert!(!result.verified && result.report.failures[0].contains("the point is lost after"));
}

#[test]
fn a_mistake_in_a_study_is_named_with_its_line() {
    assert!(edited("lagrange-control", &[("\"fuzzy-pd\"", "\"Fuzzy-PD\"")]).is_ok());
    for (from, to, expected) in [
        ("\"L5\"]", "\"L6\"]", ":8: unknown point `L6`"),
        ("efficiency = 0.6", "efficiency = 6", ":13: efficiency is 6"),
        ("[1e-4, 100]", "[0, 100]", ":39: kd_n_s_per_m is 0"),
        (
            "kind = \"p\"",
            "kind = \"pd\"",
            ":32: missing key `kd_n_s_per_m`",
        ),
    ] {
        let message = refusal("lagrange-control", from, to);
        assert!(message.contains(expected), "{message}");
    }
}

#[test]
fn a_satellite_rests_on_the_edge_of_a_dead_band() {
    let banded = STUDY.replace("period_s = 50", "period_s = 50\ndead_band_m = 20");
    let result = run(&mission(&banded).unwrap(), 1);
    assert_eq!(result.report.failures, [""; 0]);
    let errors = column(&result, "PD", false, "largest_error_m");
    assert!(
        errors.iter().all(|error| (20.0..25.0).contains(error)),
        "{errors:?}"
    );
}

/// [`STUDY`] in Rust, less its controller.
fn study() -> Plan {
    Plan::new(500.0, Engine::new(0.1, 50.0, 2000.0, 0.5), 1e6)
        .points(&[L1, L4])
        .lost_beyond_km(10_000.0)
        .compare_sun(true)
}

#[test]
fn a_plan_in_rust_gives_what_its_scenario_does() {
    let search = "[tuning]\npoints = [\"L4\"]\npick_within_m = 1\n[search]\noptimizer = { name = \"nsga2\", population = 16 }";
    let mission = mission(&(STUDY.replace("= 0.01", "= [1e-4, 0.1]") + search)).unwrap();
    let plan = study()
        .controller(ControlLaw::pd(1e-4..=0.1, 4.0..=4.0))
        .tuning_points(&[L4])
        .pick_within_m(1.0);
    let built = plan
        .solve(RunOptions::default().max_evaluations(32))
        .unwrap();
    let read = run(&mission, 32);
    assert_eq!(built.result.report, read.report);
    assert_eq!(
        built.solution,
        mission.solution::<Solution>(&read.x).unwrap()
    );
    assert!(built.solution.flights.len() == 4 && built.solution.largest_error_m <= 1.0);
}

#[test]
fn a_bad_plan_is_refused_by_name() {
    let drifting = || study().controller(ControlLaw::free_drift());
    for (plan, expected) in [
        (study(), "controllers: the number of controllers is 0"),
        (
            drifting().controller(ControlLaw::p(0.0..=1.0)),
            "controllers[1].kp_n_per_m: kp_n_per_m is 0",
        ),
        (
            drifting().controller(ControlLaw::free_drift()),
            "two controllers are called `free drift`",
        ),
        (
            drifting().points(&[]),
            "satellite.points: `points` must name",
        ),
        (
            drifting().tuning_points(&[L2]),
            "tuning.points[0]: L2 is not flown",
        ),
        (
            drifting().moon_eccentricity(f64::NAN),
            "forces: the Moon's eccentricity is NaN",
        ),
    ] {
        let error = plan.solve(RunOptions::default()).unwrap_err();
        assert!(
            matches!(error, Error::Plan { .. }) && error.to_string().contains(expected),
            "{error}"
        );
    }
}
