use approx::assert_relative_eq;
use periapse_astro_core::Body;
use periapse_astro_core::ephemeris::MeanElements;
use periapse_astro_core::time::{Span, mjd2000, parse_date};
use periapse_missions::porkchop::Porkchop;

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
