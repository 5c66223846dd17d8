//! Legs that return to their body after whole or half revolutions.

use std::f64::consts::TAU;

use approx::assert_relative_eq;
use periapse_astro_core::conic::Elements;
use periapse_astro_core::constants::DAY;
use periapse_astro_core::{Body, State};
use periapse_missions::RunOptions;
use periapse_missions::gravity_assist::{EventKind, Resonance, Trajectory};
use periapse_missions::optim::Problem;
use rand::{Rng, SeedableRng};

use crate::{mission, refuses, run, solved, with_manoeuvres};

/// Galileo's route, by Venus and twice by the Earth.
const RETURN: &str = include_str!("../samples/return.toml");

fn unlimited() -> &'static str {
    RETURN.split("[search]").next().unwrap()
}

fn flown(source: &str, evaluations: u64) -> Trajectory {
    let x = solved(source, evaluations).x;
    mission(source).unwrap().solution(&x).unwrap()
}

fn resonances(flown: &Trajectory) -> Vec<Resonance> {
    flown.events.iter().filter_map(|it| it.resonance).collect()
}

#[test]
fn a_resonance_is_found_unasked_and_has_its_period() {
    for source in [unlimited().to_owned(), with_manoeuvres(unlimited())] {
        let flown = flown(&source, 1_500_000);
        assert!(flown.objective < 3.8, "{}", flown.objective);
        let Some(start) = flown.events.iter().find(|it| it.resonance.is_some()) else {
            // With manoeuvres the plain variables can find the same leg.
            assert!(source.contains("1dsm"));
            continue;
        };
        let orbit = Elements::from_state(Body::SUN.mu, &State::new(start.r, start.v_after));
        let days = orbit.unwrap().period(Body::SUN.mu).unwrap() / DAY;
        assert_eq!(start.resonance, Some(Resonance::new(2.0, 1.0)));
        assert_relative_eq!(days, 730.5, max_relative = 0.03);
    }
}

/// On a circular orbit the dates leave nothing over, so any crank angle closes with no manoeuvre.
#[test]
fn an_exact_resonance_needs_no_manoeuvre_at_any_angle() {
    let mut rng = rand_xoshiro::Xoshiro256PlusPlus::seed_from_u64(0);
    let period = TAU * (1.5e8_f64.powi(3) / Body::SUN.mu).sqrt() / DAY;
    for (n, m) in [(1.0, 1.0), (3.0, 2.0), (3.0, 4.0), (0.5, 0.5), (1.5, 0.5)] {
        let mission = mission(&format!(
            "launch = {{ from = 'Ring', earliest = 2030-01-01, latest = 2030-01-01 }}
            legs = [{{ to = 'Ring', resonance = '{n}:{m}', tof_days = {} }}]
            [bodies.Ring.orbit]
            semi_major_axis_km = 1.5e8
            eccentricity = 0
            inclination_deg = 3
            node_deg = 40
            argument_of_periapsis_deg = 0
            time_of_periapsis = 2029-03-01",
            n * period
        ))
        .unwrap();
        for _ in 0..10 {
            let mut x = mission.problem().bounds().lower().to_vec();
            let (crank, place) = (rng.random_range(-3.0..3.0), rng.random_range(0.1..0.4));
            x[3..].copy_from_slice(&[0.5, crank, 0.0, place, 0.45]);
            let flown: Trajectory = mission.solution(&x).unwrap();
            assert!(
                flown.verification.passed(),
                "{:?}",
                flown.verification.failures
            );
            assert_eq!(resonances(&flown), [Resonance::new(n, m)]);
            assert_eq!(flown.events[1].kind, EventKind::Manoeuvre);
            assert!(
                flown.events[1].dv < 1e-7,
                "{n}:{m} takes {}",
                flown.events[1].dv
            );
            assert_relative_eq!(
                flown.events[2].v_inf.unwrap(),
                flown.events[0].dv,
                epsilon = 1e-6
            );
        }
    }
}

/// A 1:1 orbit that differs from the body's only in its plane is back at the body in half the time.
#[test]
fn a_resonant_leg_may_not_meet_its_body_on_the_way() {
    let mission = mission(
        "launch = { from = 'Venus', earliest = 2030-01-01, latest = 2030-01-01 }
         legs = [{ to = 'Venus', tof_days = [200, 460] }]",
    )
    .unwrap();
    let launch = mission.problem().bounds().lower()[0];
    for (days, crank, cause) in [
        (224.7, 0.7, ""),
        (224.7, TAU / 4.0, "meets Venus on the way"),
        (449.4, 0.7, "meets Venus on the way"),
    ] {
        let x = [launch, days, 0.5, 0.0, crank, 0.0, 0.2, 0.3];
        let failures = mission.fly(&x).unwrap().report.failures.join("; ");
        assert!(
            failures.contains(cause) && failures.is_empty() == cause.is_empty(),
            "{failures}"
        );
        assert_eq!(mission.objective(&x).unwrap() > 1e9, !cause.is_empty());
    }
}

#[test]
fn a_resonance_may_be_named() {
    let named =
        |name: &str| unlimited().replace("tof_days = [600, 800]", &format!("resonance = '{name}'"));
    assert_eq!(
        resonances(&flown(&named("3:1"), 100_000)),
        [Resonance::new(3.0, 1.0)]
    );
    refuses(&named("2:1.5"), "two whole numbers or two odd halves");
    refuses(&named("2:2"), "write a flyby");
    refuses(&named("two"), "as in \"2:1\"");
    refuses(
        &unlimited().replace("[600, 800]", "[600, 800]\nresonance = '1:1'"),
        "of Earth take 365.2",
    );
    refuses(
        &unlimited().replace("[80, 200]", "[80, 200]\nresonance = '1:1'"),
        "must return",
    );
}

#[test]
fn a_stored_vector_keeps_its_meaning_with_or_without_resonances() {
    let mission = mission(RETURN).unwrap();
    let plain = [
        -3708.072248363746,
        108.35130709142072,
        289.16606021528696,
        725.9120522715266,
        1198.7331442985019,
    ];
    #[rustfmt::skip]
    let resonant = [
        -3710.8673045149953, 104.44737738263044, 299.7068347658165, 701.0572513461545, 1184.0881281427585,
        0.8545275460491174, -0.5120197289019153, -0.2366470958580833, 0.07573420374829931, 0.4410767568592431,
    ];
    let padded = [&plain[..], &[0.0; 5]].concat();
    assert_eq!(mission.problem().bounds().dimension(), plain.len());
    assert_eq!(
        mission
            .tour()
            .unwrap()
            .with_resonances()
            .bounds()
            .dimension(),
        resonant.len()
    );
    for (x, dv) in [
        (&plain[..], 14.231_254_764),
        (&padded, 14.231_254_764),
        (&resonant, 3.705_672_635),
    ] {
        let mut outputs = [0.0];
        mission.problem().evaluate(x, &mut outputs);
        assert_relative_eq!(outputs[0], dv, epsilon = 1e-7);
        assert_relative_eq!(mission.fly(x).unwrap().objective, dv, epsilon = 1e-7);
    }
}

#[test]
fn checkpoints_resume_with_or_without_resonances() {
    let (mission, folder) = (mission(RETURN).unwrap(), tempfile::tempdir().unwrap());
    let path = folder.path().join("checkpoint.bin");
    let resume = |budget| {
        let options = RunOptions::default().max_evaluations(budget);
        mission.run(options.checkpoint(&path).resume(true)).unwrap()
    };
    resume(3200);
    assert_eq!(resume(6400).x, run(&mission, 6400).x);

    std::fs::write(&path, include_bytes!("../samples/return-v1.checkpoint")).unwrap();
    assert_relative_eq!(resume(320).objective, 14.231_254_764, epsilon = 1e-7);
    assert!(resume(6400).objective < 14.0);
}

#[test]
fn the_manoeuvre_is_no_way_round_the_weight_of_flybys() {
    let weighted = format!("{}[cost]\nlaunch = 10\nflybys = 10", unlimited());
    let flown = flown(&weighted, 300_000);
    assert!(
        flown
            .events
            .iter()
            .any(|it| it.kind == EventKind::Manoeuvre && it.dv > 0.0)
    );
    assert_relative_eq!(
        flown.objective,
        10.0 * flown.total_dv(),
        max_relative = 1e-12
    );
}
