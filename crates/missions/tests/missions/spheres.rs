//! Patched conics hold only outside the spheres of influence, and flybys only within them.

use periapse_astro_core::conic::sphere_of_influence;
use periapse_astro_core::ephemeris::{Ephemeris, MeanElements};
use periapse_astro_core::{Body, time};
use periapse_missions::gravity_assist::EventKind;
use periapse_missions::{Mission, RunOptions};
use rand::{Rng, SeedableRng};

use crate::{edited, mission, run};

const LAUNCH: &str = "[launch]\nfrom = 'Earth'\nearliest = 2027-01-01\nlatest = 2028-01-01\n";
const LEGS: &str = "[[legs]]\nto = 'Earth'\ntof_days = [300, 400]\n\
                    [[legs]]\nto = 'Mars'\ntof_days = [100, 400]\n";

fn failures(mission: &Mission, x: &[f64]) -> String {
    mission.fly(x).unwrap().report.failures.join("; ")
}

#[test]
fn a_leg_that_follows_its_body_ranks_last_and_fails() {
    let (mission, x) = (
        mission(&format!("{LAUNCH}{LEGS}")).unwrap(),
        [10_200.0, 340.0, 300.0],
    );
    assert!(mission.objective(&x).unwrap() > 1e9);
    assert!(failures(&mission, &x).contains("leg 1 just follows Earth"));
    assert!(mission.fly(&x).unwrap().objective < 20.0);
}

#[test]
fn a_flyby_outside_the_sphere_fails_whatever_the_model() {
    for model in ["turn-limited", "periapsis-burn"] {
        let source = format!(
            "flyby_model = '{model}'\n{LAUNCH}[[legs]]\nto = 'Mars'\ntof_days = [100, 400]\n\
             [[legs]]\nto = 'Jupiter'\ntof_days = [400, 900]\n[flybys]\nmin_periapsis_km = 1e6"
        );
        let result = run(&mission(&source).unwrap(), 5000);
        let said = result.report.failures.join("; ");
        assert!(
            said.contains("outside its sphere") || said.contains("lowest"),
            "{model}: {said}"
        );
    }
}

#[test]
fn a_manoeuvre_cannot_wait_beside_the_body() {
    let source = format!(
        "kind = 'mga-1dsm'\n{LAUNCH}v_inf_km_s = [0, 5]\n[[legs]]\nto = 'Mars'\ntof_days = [100, 700]"
    );
    let mission = mission(&source).unwrap();
    let at = |fraction| [10_200.0, 0.001, 0.3, 0.5, 600.0, fraction];
    assert!(mission.objective(&at(0.5)).unwrap() > 1e9);
    assert!(failures(&mission, &at(0.5)).contains("300 days until its manoeuvre"));
    assert!(mission.objective(&at(0.01)).unwrap() < 100.0);
    assert_eq!(failures(&mission, &at(0.01)), "");
}

#[test]
fn the_verifier_passes_whatever_the_search_does_not_penalise() {
    let mut rng = rand_xoshiro::Xoshiro256PlusPlus::seed_from_u64(1);
    let with_manoeuvres = format!("kind = 'mga-1dsm'\n{LAUNCH}v_inf_km_s = [0, 1]\n{LEGS}");
    for source in [format!("{LAUNCH}{LEGS}"), with_manoeuvres] {
        let (mission, mut counts) = (mission(&source).unwrap(), [0; 2]);
        let bounds = mission.problem().bounds();
        for _ in 0..150 {
            let ranges = bounds.lower().iter().zip(bounds.upper());
            // Squared, to favour the slow launches and early manoeuvres that are in doubt.
            let draw = |(low, high): (&f64, &f64)| low + (high - low) * rng.random::<f64>().powi(2);
            let x: Vec<_> = ranges.map(draw).collect();
            let is_penalised = mission.objective(&x).unwrap() > 1e9;
            let flown = mission.tour().unwrap().fly(&x).unwrap();
            let said = flown.verification.failures.join("; ");
            assert!(is_penalised || !said.contains("sphere"), "{x:?}: {said}");
            counts[usize::from(is_penalised)] += 1;
        }
        assert!(counts.iter().all(|&count| count > 10), "{counts:?}");
    }
}

#[test]
fn no_seed_or_budget_finds_a_way_to_follow_the_earth() {
    let mission = mission(&format!("{LAUNCH}{LEGS}")).unwrap();
    let earth = MeanElements::jpl_1800_2050(Body::EARTH).unwrap();
    let sphere = sphere_of_influence(Body::EARTH.mu, Body::SUN.mu, 1.496e8).unwrap();
    for (seed, budget) in (0..6).zip([100, 2000, 100_000].into_iter().cycle()) {
        let result = mission
            .run(RunOptions::default().seed(seed).max_evaluations(budget))
            .unwrap();
        assert!(result.verified, "{:?}", result.report.failures);
        let flown = mission.tour().unwrap().fly(&result.x).unwrap();
        let first_leg = flown.verification.path.iter().filter(|it| it.leg == 0);
        let away = first_leg.map(|it| (it.state.r - earth.state_at(it.time).unwrap().r).norm());
        assert!(away.fold(0.0, f64::max) > sphere);
        let flyby = flown.events.iter().find(|it| it.kind == EventKind::Flyby);
        assert!(flyby.unwrap().periapsis.unwrap() < sphere);
        assert!(time::format_utc(flown.events[0].epoch).as_str() < "2028-01-02");
    }
}

#[test]
fn the_benchmarks_keep_their_values_but_are_verified_like_any_other() {
    let edits = [("to = \"Venus\"", "to = \"Earth\""), ("6351.8", "6778.1")];
    let mission = edited("gtop-cassini1", &edits).unwrap();
    let x = [-500.0, 200.0, 300.0, 100.0, 1000.0, 3000.0];
    assert!(mission.objective(&x).unwrap() < 1e6);
    assert!(failures(&mission, &x).contains("just follows Earth"));
}

#[test]
fn low_thrust_does_not_wait_beside_the_earth_either() {
    let source = "kind = 'low-thrust'
        launch = { from = 'Earth', earliest = 2030-01-01, latest = 2030-02-01, max_v_inf_km_s = 0.001 }
        craft = { thrust_n = 5, specific_impulse_s = 3000, final_mass_kg = 900, max_dv_km_s = 15 }
        target = { distance_au = 2, improve_within_days = 4000 }
        routes = [{ flybys = [{ body = 'Earth', tof_days = [100, 300] }], last_tof_days = [200, 600] }]";
    let mission = mission(source).unwrap();
    let violation = |spiral: f64| {
        let mut outputs = [0.0; 3];
        let x = [0.0, 10_960.0, 200.0, 400.0, 3.0, spiral, 0.0, 15.0];
        mission.problem().evaluate(&x, &mut outputs);
        outputs[2]
    };
    assert!(violation(0.0) > 0.9);
    assert!(violation(0.03) < 1e-9);
}
