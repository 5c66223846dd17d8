use approx::assert_relative_eq;
use periapse_astro_core::ephemeris::{Ephemeris, MeanElements};
use periapse_astro_core::{Body, time};
use periapse_lambert::{Izzo, Transfer};
use periapse_missions::{Inputs, Mission, RunOptions, Scenario};
use rand::{Rng, SeedableRng};

use crate::{BASE, mission, of_events, run};

const POINT: [f64; 3] = [-8160.0, 650.0, 700.0];

fn preset(name: &str) -> Mission {
    Scenario::preset(name)
        .unwrap()
        .mission(&Inputs::default())
        .unwrap()
}

#[test]
fn the_best_known_gtop_points_have_their_published_values() {
    let cassini1 = [
        -789.7639537597453,
        158.31019520925224,
        449.38588177218423,
        54.711931920584135,
        1024.7397426794284,
        4552.878837983148,
    ];
    assert_relative_eq!(
        preset("gtop-cassini1").objective(&cassini1).unwrap(),
        4.9307,
        epsilon = 1e-4
    );
    let rosetta = [
        1542.802723,
        4.478444171,
        0.73169868,
        0.878289696,
        365.2423131,
        707.7546444,
        257.3238516,
        730.4837236,
        1850.0,
        0.512067,
        0.810371727,
        0.2758878,
        0.119192979,
        0.43674223,
        2.657626174,
        1.05,
        3.197806169,
        1.056221792,
        -1.253888118,
        1.78760233,
        -1.594671417,
        -1.977325495,
    ];
    assert_relative_eq!(
        preset("gtop-rosetta").objective(&rosetta).unwrap(),
        1.3433,
        epsilon = 1e-4
    );
}

#[test]
fn a_candidate_does_not_depend_on_its_batch() {
    let mut rng = rand_xoshiro::Xoshiro256PlusPlus::seed_from_u64(1);
    for name in ["voyager2", "gtop-gtoc1", "gtop-messenger-full"] {
        let mission = preset(name);
        let (problem, mut together) = (mission.problem(), vec![0.0; 1003]);
        let ranges = problem
            .bounds()
            .lower()
            .iter()
            .zip(problem.bounds().upper());
        let ranges = std::iter::repeat_n(ranges, together.len()).flatten();
        let xs: Vec<f64> = ranges
            .map(|(&low, &high)| rng.random_range(low..high))
            .collect();
        problem.evaluate_batch(&xs, &mut together);
        for (x, value) in xs.chunks(problem.bounds().dimension()).zip(together) {
            assert_eq!(mission.objective(x).unwrap(), value);
        }
    }
}

#[test]
fn the_grand_tour_is_found_whatever_the_thread_count() {
    let mission = preset("voyager2");
    let on = |threads| {
        mission
            .run(
                RunOptions::default()
                    .threads(threads)
                    .max_evaluations(500_000),
            )
            .unwrap()
    };
    let (one, three) = (on(1), on(3));
    assert_eq!((&one.x, one.objective), (&three.x, three.objective));
    // Woods (2018) has 9.68 km/s, with a launch on 1 September 1977.
    assert!(one.verified && (9.6..9.8).contains(&one.objective));
    assert!(one.report.summary.contains("1977-09-0"));
}

#[test]
fn each_branch_of_a_leg_is_the_solvers_own() {
    let source = "[launch]\nfrom = 'Earth'\nearliest = 2000-01-01\nlatest = 2001-01-01\n\
                  [[legs]]\nto = 'Venus'\ntof_days = [100, 900]\nrevs = [0, 3]";
    let mission = mission(source).unwrap();
    let at = |body, day| {
        MeanElements::jpl_1800_2050(body)
            .unwrap()
            .state(time::from_mjd2000(day).unwrap())
            .unwrap()
    };
    let (earth, venus) = (at(Body::EARTH, 10.0), at(Body::VENUS, 710.0));
    let transfer = Transfer::new(earth.r, venus.r, 700.0 * 86_400.0);
    let arcs = Izzo::new(Body::SUN.mu).solve_all(&transfer, 3).unwrap();
    assert_eq!(arcs.len(), 5);
    for (branch, arc) in arcs.iter().enumerate() {
        let objective = mission.objective(&[10.0, 700.0, branch as f64]).unwrap();
        assert_relative_eq!(objective, (arc.v1 - earth.v).norm(), epsilon = 1e-10);
    }
    let error = mission
        .objective(&[10.0, 700.0, 5.0])
        .unwrap_err()
        .to_string();
    assert!(error.contains("leg 1 has no arc"), "{error}");
    assert!(run(&mission, 20_000).verified);
}

#[test]
fn the_cost_is_the_weighted_sum_of_what_is_reported() {
    let source = BASE.replace("[300, 1500]", "[300, 1500]\ncost_per_day = 0.02")
        + "[arrival]\nkind = 'rendezvous'\n[flybys]\ncost_per_periapsis_km = 1e-6\n\
           [cost]\nlaunch = 2\nfree_launch_v_inf_km_s = 1\nflybys = 3\narrival = 5\n\
           per_day = 0.01\nfinal_energy = 0.1";
    let result = run(&mission(&source).unwrap(), 2000);
    let (dv, periapsis) = (
        of_events(&result, "dv_km_s"),
        of_events(&result, "periapsis_km"),
    );
    let length = |name: &str| {
        let vector = result.report.fields["events"][2][name].as_array().unwrap();
        vector
            .iter()
            .map(|value| value.as_f64().unwrap().powi(2))
            .sum::<f64>()
            .sqrt()
    };
    let energy = 0.5 * length("v_before_km_s").powi(2) - Body::SUN.mu / length("r_km");
    let expected = 2.0 * (dv[0] - 1.0)
        + 3.0 * dv[1]
        + 5.0 * dv[2]
        + 1e-6 * periapsis[1]
        + 0.02 * result.x[1]
        + 0.01 * result.x[2]
        - 0.1 * energy;
    assert_relative_eq!(result.objective, expected, epsilon = 1e-9);
}

#[test]
fn synodicity_charges_the_change_of_a_later_launch() {
    let plain = |delay: f64| {
        mission(BASE)
            .unwrap()
            .objective(&[POINT[0] + delay, POINT[1], POINT[2]])
            .unwrap()
    };
    let synodic = mission(&format!(
        "{BASE}[cost]\nsynodicity = 2\nsynodic_shift_days = 399"
    ))
    .unwrap();
    let expected = plain(0.0) + 2.0 * (plain(399.0) - plain(0.0)).abs();
    assert_relative_eq!(
        synodic.objective(&POINT).unwrap(),
        expected,
        epsilon = 1e-10
    );
}

#[test]
fn limits_bind_and_an_impossible_one_fails_verification() {
    let limited = |limits: &str| run(&mission(&format!("{BASE}{limits}")).unwrap(), 100_000);
    let quick = limited("[limits]\nmax_duration_days = 1200");
    assert!(quick.verified && (1199.0..=1200.0).contains(&(quick.x[1] + quick.x[2])));
    let weak = limited("[limits]\nmax_c3_km2_s2 = 20");
    assert!(!weak.verified && weak.report.failures[0].contains("C3"));

    for model in ["turn-limited", "periapsis-burn"] {
        let source = format!("flyby_model = '{model}'\n{BASE}[flybys]\nmin_altitude_km = 2e6");
        let high = run(&mission(&source).unwrap(), 100_000);
        assert!(high.verified && of_events(&high, "periapsis_km")[1] >= 2_071_491.999);
    }
}

#[test]
fn a_point_outside_the_ephemeris_is_an_error_and_ranks_worst() {
    let (mission, x) = (mission(BASE).unwrap(), [18_000.0, 650.0, 700.0]);
    assert!(
        mission
            .objective(&x)
            .unwrap_err()
            .to_string()
            .contains("covers 1800-01-01")
    );
    let mut value = [0.0];
    mission.problem().evaluate(&x, &mut value);
    assert!(value[0].is_nan());
    assert!(mission.objective(&POINT[..2]).is_err());
}
