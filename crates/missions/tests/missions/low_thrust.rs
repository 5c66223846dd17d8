use approx::assert_relative_eq;
use periapse_missions::astro_core::time::{Span, parse_date};
use periapse_missions::gravity_assist::Waypoint;
use periapse_missions::low_thrust::{Flyby, Plan, Solution};
use periapse_missions::optim::Search;
use periapse_missions::{Inputs, RunOptions};

use crate::{mission, refusal, run};

const LOW_THRUST: &str = "kind = 'low-thrust'
[launch]
from = 'Earth'
earliest = 2030-01-01
latest = 2031-06-01
max_v_inf_km_s = 8
[craft]
thrust_n = 0.2
specific_impulse_s = 3000
final_mass_kg = 900
max_dv_km_s = 15
[target]
distance_au = 20
improve_within_days = 4000
[[routes]]
flybys = [{ body = 'Jupiter', tof_days = [600, 1500] }]
last_tof_days = [1500, 6000]
";

fn window() -> Span {
    let [earliest, latest] = ["2030-01-01", "2031-06-01"].map(|date| parse_date(date).unwrap());
    Span::between(earliest, latest)
}

fn planet(name: &str) -> Waypoint {
    Inputs::default().planet(name, window()).unwrap()
}

fn jupiter() -> Flyby {
    Flyby::new(planet("Jupiter"), 600.0..=1500.0)
}

/// [`LOW_THRUST`], less its route.
fn plan() -> Plan {
    Plan::new(planet("Earth"), window(), 20.0)
        .launcher(8.0)
        .engine(0.2, 3000.0)
        .craft(900.0, 15.0)
        .improve_within_days(4000.0)
}

#[test]
fn low_thrust_is_improved_and_a_changed_throttle_is_caught() {
    let mission = mission(LOW_THRUST).unwrap();
    let result = run(&mission, 30_000);
    assert!(
        result.verified && result.front.len() > 5,
        "{:?}",
        result.report.failures
    );
    let field = |name: &str| result.report.fields[name].as_f64().unwrap();
    assert!(result.objective < field("guided_dv_km_s"));
    let by_the_rocket_equation = 900.0 * (result.objective / (3.0 * 9.80665)).exp();
    assert_relative_eq!(
        field("launch_mass_kg"),
        by_the_rocket_equation,
        max_relative = 1e-10
    );

    let mut changed = result.clone();
    changed.x[10] += 1e-4;
    assert!(!mission.replay(changed).unwrap().verified);
}

#[test]
fn a_larger_budget_is_no_worse() {
    let mission = mission(LOW_THRUST).unwrap();
    let [small, large] = [5000, 30_000].map(|budget| run(&mission, budget).objective);
    assert!(large <= small, "{large} against {small}");
}

#[test]
fn a_plan_gives_what_its_scenario_file_gives() {
    let options = RunOptions::default().search(Search::default());
    let plan = plan().route([jupiter()], 1500.0..=6000.0);
    let solved = plan.solve(options.max_evaluations(5000)).unwrap();
    let mission = mission(LOW_THRUST).unwrap();
    let from_file = run(&mission, 5000);
    assert_eq!(solved.result.x, from_file.x);
    let replayed: Solution = mission.solution(&from_file.x).unwrap();
    assert_eq!(solved.solution.trajectory, replayed.trajectory);

    let burns = replayed
        .segments()
        .map(|it| it.duration * it.throttle.norm());
    let propellant = burns.sum::<f64>() * 0.2 / (3000.0 * 9.80665);
    assert_relative_eq!(
        replayed.launch_mass,
        900.0 + propellant,
        max_relative = 1e-12
    );
}

#[test]
fn a_bad_plan_is_refused_by_name() {
    let last = || 1500.0..=6000.0;
    let good = || plan().route([jupiter()], last());
    for (plan, name) in [
        (plan(), "the number of routes"),
        (Plan::new(planet("Earth"), window(), 20.0), "the thrust"),
        (good().launcher(f64::NAN), "the launch excess speed"),
        (good().craft(-1.0, 15.0), "the final mass"),
        (good().improve_within_days(0.0), "the duration to improve"),
        (
            good().route(vec![jupiter(); 9], last()),
            "the number of flybys",
        ),
        (
            good().route([jupiter().min_radii(0.5)], last()),
            "route 1: leg 1 (Earth to Jupiter): the lowest periapsis",
        ),
    ] {
        let message = plan.solve(RunOptions::default()).unwrap_err().to_string();
        assert!(message.contains(name), "{message}");
    }
}

#[test]
fn a_bad_file_is_refused_at_its_line() {
    for (from, to, start) in [
        (
            "v_inf_km_s = 3",
            "v_inf_km_s = 0",
            "12: the launch excess speed",
        ),
        ("thrust_n = 0.05", "thrust_n = -1", "14: the thrust"),
        ("distance_au = 40", "distance_au = 0", "20: the distance"),
        ("[800, 8000]", "[8000, 800]", "32: leg 2 (Mars to Saturn)"),
    ] {
        let message = refusal("kuiper", from, to);
        assert!(
            message.starts_with(&format!("test.toml:{start}")),
            "{message}"
        );
    }
}
