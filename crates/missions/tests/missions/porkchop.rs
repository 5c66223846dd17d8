use approx::assert_relative_eq;
use periapse_astro_core::Body;
use periapse_astro_core::ephemeris::MeanElements;
use periapse_astro_core::time::{Span, mjd2000, parse_date};
use periapse_missions::porkchop::Porkchop;

use crate::{mission, solved};

fn planets() -> [MeanElements; 2] {
    [Body::EARTH, Body::MARS].map(|body| MeanElements::jpl_1800_2050(body).unwrap())
}

fn window(first: &str, last: &str) -> Span {
    Span::between(parse_date(first).unwrap(), parse_date(last).unwrap())
}

#[test]
fn the_2020_window_to_mars_is_where_it_was() {
    let [earth, mars] = planets();
    let porkchop = Porkchop::new(
        &earth,
        &mars,
        window("2020-01-01", "2021-01-01"),
        100.0..=450.0,
    );
    let grid = porkchop.points([200, 170]).solve().unwrap();
    let least = grid.least(|cell| cell.c3).unwrap();
    assert_relative_eq!(least.c3, 13.2, epsilon = 0.1);
    let day = mjd2000(least.departure());
    assert_relative_eq!(
        day,
        mjd2000(parse_date("2020-07-18").unwrap()),
        epsilon = 3.0
    );
    assert_relative_eq!(
        mjd2000(least.arrival()) - day,
        least.tof_days,
        epsilon = 1e-9
    );

    let [launch, arrival] = grid.excess_velocities(&least).unwrap();
    assert_relative_eq!(launch.norm_squared(), least.c3, epsilon = 1e-9);
    assert_relative_eq!(arrival.norm(), least.arrival_v_inf, epsilon = 1e-9);
    // Earth's pole, in ecliptic axes.
    let sine = (launch.y * 0.397_777 + launch.z * 0.917_482) / launch.norm();
    assert_relative_eq!(
        grid.launch_asymptote(&least).unwrap().1.sin(),
        sine,
        epsilon = 1e-6
    );

    let mut csv = Vec::new();
    grid.write_csv(&mut csv).unwrap();
    let csv = String::from_utf8(csv).unwrap();
    assert_eq!(csv.lines().count(), 1 + 200 * 170);
    assert!(csv.contains(&format!(",{:.5},{:.5},", least.tof_days, least.c3)));
}

#[test]
fn a_refusal_names_the_dates_or_the_days_at_fault() {
    let [earth, mars] = planets();
    let (year, usual) = (window("2020-01-01", "2021-01-01"), 100.0..=450.0);
    for (window, days, points, cause) in [
        (year, usual.clone(), [1, 9], "at least 2"),
        (year, usual.clone(), [usize::MAX; 2], "25 million"),
        (
            year,
            100.0..=1e5,
            [9, 9],
            "the last arrival, after 100000 days",
        ),
        (
            window("2060-01-01", "2061-01-01"),
            usual.clone(),
            [9, 9],
            "first departure: 2060-01-01",
        ),
        (
            window("2021-01-01", "2020-01-01"),
            usual.clone(),
            [9, 9],
            "the window is 2021-01-01",
        ),
        (
            Span {
                start: f64::NAN,
                ..year
            },
            usual.clone(),
            [9, 9],
            "first departure",
        ),
    ] {
        let porkchop = Porkchop::new(&earth, &mars, window, days).points(points);
        let said = porkchop.solve().unwrap_err().to_string();
        assert!(said.contains(cause), "{said}");
    }
}

/// A tour's search shares only Lambert's solver with the grid.
#[test]
fn the_best_cell_of_a_plan_is_the_optimum_of_its_tour() {
    for source in [
        "launch = { from = 'Earth', earliest = 2025-09-01, latest = 2026-07-01 }
         legs = [{ to = 'Mars', tof_days = [500, 1000], revs = [0, 1] }]",
        "launch = { from = 'Earth', earliest = 2031-01-01, latest = 2031-04-01 }
         legs = [{ to = 'Mars', arrive = [2031-03-01, 2032-02-01] }]
         launcher.name = 'Atlas V 551'
         craft.specific_impulse_s = 310
         arrival = { kind = 'capture', periapsis_km = 3800, eccentricity = 0.9 }",
        "centre = 'Earth'
         launch = { from = 'Earth', earliest = 2030-01-01, latest = 2030-01-29, parking_altitude_km = 400 }
         legs = [{ to = 'Moon', tof_days = [2, 8] }]",
    ] {
        let mission = mission(source).unwrap();
        let porkchop = Porkchop::of(mission.tour().unwrap().plan()).unwrap();
        let grid = porkchop.points([150; 2]).solve().unwrap();
        let best = grid.best().unwrap();
        let value = grid.mass(&best).unwrap_or(grid.total_dv(&best));
        assert_relative_eq!(value, solved(source, 200_000).objective, max_relative = 4e-3);
        let [launch, _] = grid.excess_velocities(&best).unwrap();
        assert_relative_eq!(launch.norm_squared(), best.c3, max_relative = 1e-9);
    }
}

#[test]
fn no_other_launch_period_has_a_better_worst_day() {
    let [earth, mars] = planets();
    let porkchop = Porkchop::new(
        &earth,
        &mars,
        window("2020-06-01", "2020-09-09"),
        150.0..=300.0,
    );
    let grid = porkchop.points([101, 60]).solve().unwrap();
    let daily = |day| {
        (0..60)
            .map(|row| grid.cell(day, row).unwrap().c3)
            .fold(f64::MAX, f64::min)
    };
    let worst = |first: usize| (first..=first + 20).map(daily).fold(0.0, f64::max);
    let [opens, dearest, closes] = grid.launch_period(20.0).unwrap();
    assert_eq!(dearest.c3, (0..=80).map(worst).fold(f64::MAX, f64::min));
    assert_relative_eq!(
        mjd2000(closes.departure()) - mjd2000(opens.departure()),
        20.0,
        epsilon = 1e-4
    );
    assert!(grid.launch_period(101.0).is_none());
}
