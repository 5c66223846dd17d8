//! Stays, round trips, and legs that end on a date.

use approx::assert_relative_eq;
use periapse_astro_core::time::{mjd2000, parse_date};

use crate::{mission, of_events, refuses, run, solved, with_manoeuvres};

const ROUND_TRIP: &str = "[launch]
from = 'Earth'
earliest = 2035-03-01
latest = 2035-10-01
[[legs]]
to = 'Mars'
tof_days = [150, 350]
stay_days = [300, 650]
stay_orbit = { periapsis_km = 3800, eccentricity = 0.5 }
[[legs]]
to = 'Earth'
tof_days = [150, 400]
";

/// With a stay that binds neither, the two legs are two missions, and leaving costs what arriving would.
#[test]
fn a_round_trip_costs_its_two_halves() {
    let whole = solved(ROUND_TRIP, 300_000);
    let out = ROUND_TRIP.split("stay_days").next().unwrap();
    let capture = "[arrival]\nkind = 'capture'\nperiapsis_km = 3800\neccentricity = 0.5";
    let out = solved(&format!("{out}{capture}"), 50_000);
    let back = "launch = { from = 'Mars', earliest = 2037-01-01, latest = 2037-12-01 }
        legs = [{ to = 'Earth', tof_days = [150, 400] }]";
    let circular = 42828.37362069909_f64 / 3800.0;
    let leave = (solved(back, 50_000).objective.powi(2) + 2.0 * circular).sqrt();
    let halves = out.objective + leave - (1.5 * circular).sqrt();
    assert_relative_eq!(whole.objective, halves, epsilon = 1e-4);

    let (_, oem) = &whole.report.ephemerides[0];
    assert_eq!(
        oem.to_text(Default::default())
            .matches("META_START")
            .count(),
        2
    );
    assert!(solved(&with_manoeuvres(ROUND_TRIP), 1_000_000).objective < halves + 0.02);
}

#[test]
fn a_stay_with_no_orbit_pays_both_excess_speeds() {
    let source = ROUND_TRIP.replace("stay_orbit", "# stay_orbit");
    let result = solved(&source, 50_000);
    assert_eq!(
        of_events(&result, "dv_km_s")[..3],
        of_events(&result, "v_inf_km_s")[..3]
    );
}

#[test]
fn flybys_may_be_searched_on_the_way_out_and_back() {
    let source =
        format!("{ROUND_TRIP}[sequence]\nvia = ['Venus']\nmax_flybys = 1\ntof_days = [80, 400]");
    let result = solved(&source, 300_000);
    let routes = result.report.fields["sequences"].to_string();
    assert!(
        routes.contains(r#"["Earth","Venus","Mars","Earth"]"#),
        "{routes}"
    );
    assert!(
        routes.contains(r#"["Earth","Mars","Venus","Earth"]"#),
        "{routes}"
    );
}

#[test]
fn a_leg_may_end_on_a_date_though_its_start_is_free() {
    let home = |keys: &str| ROUND_TRIP.replace("tof_days = [150, 400]", keys);
    let date = mjd2000(parse_date("2038-03-01").unwrap());
    for source in [
        home("arrive = 2038-03-01"),
        with_manoeuvres(&home("arrive = 2038-03-01")),
    ] {
        let dates = of_events(&solved(&source, 100_000), "mjd2000_tdb");
        assert_relative_eq!(dates[dates.len() - 1], date, epsilon = 1e-9);
    }
    let quick = solved(
        &home("arrive = [2038-02-01, 2038-03-01]\ntof_days = [100, 120]"),
        200_000,
    );
    let dates = of_events(&quick, "mjd2000_tdb");
    assert!(dates[3] - dates[2] < 120.001 && dates[3] <= date);

    let mission = mission(&home("arrive = 2038-03-01\ntof_days = [100, 120]")).unwrap();
    let mut x = run(&mission, 50_000).x;
    x[3] = 300.0;
    assert!(mission.fly(&x).unwrap().report.failures[0].contains("leg 2 takes"));
    refuses(
        &home("arrive = 2050-01-01\ntof_days = [100, 120]"),
        "it must arrive from 2050",
    );
    refuses(&home("arrive = 2030-01-01"), "flight time");
}

#[test]
fn a_stay_that_cannot_be_is_refused() {
    refuses(
        &format!("{ROUND_TRIP}stay_days = 10"),
        "the last leg has no stay",
    );
    refuses(
        &ROUND_TRIP.replace("stay_days", "# stay_days"),
        "needs `stay_days`",
    );
    refuses(
        &ROUND_TRIP.replace("3800", "400"),
        "at least the body's radius",
    );
    refuses(
        &ROUND_TRIP.replace("[300, 650]", "[-1, 5]"),
        "the shortest stay",
    );
}
