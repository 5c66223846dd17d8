use approx::assert_relative_eq;
use periapse_missions::{Inputs, RunOptions, RunResult, Scenario};

use crate::{BASE, mission, of_events, run};

const CRAFT: &str = "[perturbations]\nmass_kg = 800\narea_m2 = 10\nreflectivity = 1.3\n";

fn preset(name: &str) -> RunResult {
    let mission = Scenario::preset(name)
        .unwrap()
        .mission(&Inputs::default())
        .unwrap();
    mission.run(RunOptions::default()).unwrap()
}

#[test]
fn flown_missions_have_their_published_launch_energies() {
    for (name, c3) in [
        ("voyager1", 105.5),
        ("voyager2", 102.4),
        ("voyager2-utc", 102.4),
        ("cassini", 16.6),
        ("mariner10", 18.9),
        ("curiosity", 10.8),
    ] {
        let result = preset(&format!("flown-{name}"));
        assert!(result.verified, "{name}");
        assert_relative_eq!(
            of_events(&result, "dv_km_s")[0].powi(2),
            c3,
            max_relative = 0.06
        );
    }
}

#[test]
fn a_perturbed_tour_is_near_its_conics_which_themselves_miss() {
    let conic = run(&mission(BASE).unwrap(), 50_000);
    let perturbed = run(&mission(&format!("{BASE}{CRAFT}")).unwrap(), 50_000);
    assert!(perturbed.verified, "{:?}", perturbed.report.failures);
    assert_relative_eq!(perturbed.objective, conic.objective, epsilon = 0.1);
    let misses = perturbed.report.fields["conic"]["miss_km"]
        .as_array()
        .unwrap();
    assert!(misses.iter().all(|miss| miss.as_f64().unwrap() > 1e5));
}

#[test]
fn drag_slows_a_low_flyby_as_an_exponential_atmosphere_would() {
    // Venus cannot turn this path enough, so the flyby is at the lowest periapsis.
    let exit_burn = |coefficient: f64| {
        let source = format!(
            "[launch]\nfrom = 'Earth'\nearliest = 1973-11-03\nlatest = 1973-11-03\n\
             [[legs]]\nto = 'Venus'\ntof_days = 94\n[[legs]]\nto = 'Mars'\ntof_days = 200\n\
             [flybys]\nmin_altitude_km = 120\n{CRAFT}drag_coefficient = {coefficient}"
        );
        let result = run(&mission(&source).unwrap(), 10);
        assert!(result.verified, "{:?}", result.report.failures);
        let flyby = &result.report.fields["encounters"][1];
        let vector = |value: &serde_json::Value| {
            nalgebra::Vector3::from_fn(|axis, _| value[axis].as_f64().unwrap())
        };
        let (r, v) = (vector(&flyby["r_km"]), vector(&flyby["v_km_s"]));
        (vector(&flyby["exit"]["dv_km_s"]), r.norm(), v.norm())
    };
    let ((without, radius, speed), (with, ..)) = (exit_burn(0.0), exit_burn(2.0));
    // King-Hele's loss of speed in one pass, at Venus-GRAM's density. The exit burn makes it up.
    let (density, height, mu) = (2.48e-7, 3.45, 324_858.6);
    let eccentricity = radius * speed * speed / mu - 1.0;
    let path = (std::f64::consts::TAU * radius * height * (1.0 + 1.0 / eccentricity)).sqrt();
    let loss = 10.0 / 800.0 * density * 1e3 * path * speed;
    let v_inf = (speed * speed - 2.0 * mu / radius).sqrt();
    assert_relative_eq!(
        (with - without).norm(),
        loss * speed / v_inf,
        max_relative = 0.15
    );
}

#[test]
fn a_perturbed_leg_can_end_at_a_small_body() {
    let source = BASE.replace("Saturn", "Rock").replace("[400, 1500]", "700")
        + CRAFT
        + "[bodies.Rock.orbit]\nepoch = 1980-01-01\nperihelion_au = 9\neccentricity = 0.1\n\
           inclination_deg = 3\nnode_deg = 100\nargument_of_perihelion_deg = 70\nmean_anomaly_deg = 0";
    assert!(run(&mission(&source).unwrap(), 20_000).verified);
}

#[test]
fn a_sequence_search_ranks_each_route_at_its_own_optimum() {
    let launch = &BASE[..BASE.find("[[legs]]").unwrap()];
    let source = format!(
        "{launch}[sequence]\nto = 'Saturn'\nvia = ['Mars', 'Jupiter']\nmax_flybys = 1\ntof_days = [400, 1500]"
    );
    let ranked = run(&mission(&source).unwrap(), 600_000);
    assert_eq!(
        ranked.report.fields["sequences"][0]["bodies"],
        serde_json::json!(["Earth", "Jupiter", "Saturn"])
    );
    assert!(
        ranked.front.len() == 3
            && ranked
                .front
                .is_sorted_by(|a, b| a.objectives[0] <= b.objectives[0])
    );
    assert_relative_eq!(
        ranked.objective,
        run(&mission(BASE).unwrap(), 100_000).objective,
        epsilon = 1e-3
    );
    assert!(
        mission(&source.replace("flybys = 1", "flybys = 99"))
            .err()
            .unwrap()
            .to_string()
            .contains("sequences")
    );
}

#[test]
fn a_staged_search_resumes_to_the_same_bits() {
    let source = format!(
        "kind = 'mga-1dsm'\nfirst_guess = 'mga'\n{}",
        BASE.replacen("latest", "v_inf_km_s = [5, 12]\nlatest", 1)
    );
    let (mission, folder) = (mission(&source).unwrap(), tempfile::tempdir().unwrap());
    let stop = std::sync::atomic::AtomicBool::new(false);
    let options = |resume| {
        RunOptions::default()
            .max_evaluations(400_000)
            .checkpoint(folder.path().join("saved"))
            .resume(resume)
    };
    let raise =
        |evaluations, _| stop.store(evaluations > 100_000, std::sync::atomic::Ordering::Relaxed);
    assert!(
        mission
            .run(options(false).interrupt(&stop).observer(raise))
            .unwrap()
            .evaluations
            < 400_000
    );
    let (resumed, unbroken) = (mission.run(options(true)).unwrap(), run(&mission, 400_000));
    assert!(unbroken.verified);
    assert_eq!(run(&mission, 4).evaluations, 4);
    assert!(
        mission
            .run(RunOptions::default().max_evaluations(3))
            .is_err()
    );
    assert_eq!(
        (resumed.x, resumed.evaluations),
        (unbroken.x, unbroken.evaluations)
    );
}
