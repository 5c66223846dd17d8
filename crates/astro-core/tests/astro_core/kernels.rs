use periapse_astro_core::constants::DAY;
use periapse_astro_core::ephemeris::{Ephemeris, Kernel};
use periapse_astro_core::frame::ecliptic_to_equatorial;
use periapse_astro_core::time::Span;
use periapse_astro_core::{Body, Error, State};
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use crate::spk::{self, J2000, Segment, components};

const ROCK: i32 = 2_000_433;
const YEAR: [f64; 2] = [0.0, 365.0 * DAY];

/// A tilted circle of a year or so, moved along x by `shift` km.
fn circle(shift: f64) -> impl Fn(f64) -> State + Copy {
    move |time| {
        let (sin, cos) = (2e-7 * time).sin_cos();
        State::new(
            [1.5e8 * cos + shift, 1.2e8 * sin, 0.9e8 * sin],
            [-30.0 * sin, 24.0 * cos, 18.0 * cos],
        )
    }
}

fn on_circle(codes: [i32; 2], days: [f64; 2], shift: f64) -> Segment {
    Segment::chebyshev(
        codes,
        days.map(|day| day * DAY),
        (2, 16.0 * DAY),
        circle(shift),
    )
}

fn days(start: f64, end: f64) -> Span {
    Span {
        start: start * DAY,
        end: end * DAY,
    }
}

/// Runs `check` on the kernel of these files.
fn with_files(files: &[&[Segment]], check: impl FnOnce(&Kernel)) {
    let folder = tempfile::tempdir().unwrap();
    let write = |(n, file): (usize, &&[Segment])| spk::write(folder.path(), &format!("{n}"), file);
    check(&Kernel::load_all(files.iter().enumerate().map(write)).unwrap());
}

#[track_caller]
fn assert_near(state: State, truth: State, km: f64) {
    let (r, v) = ((state.r - truth.r).norm(), (state.v - truth.v).norm());
    assert!(r < km && v < 1e-4 * km, "off by {r} km and {v} km/s");
}

/// Types 1 and 21 of the circle: at the end of each step, the state and the divided differences of
/// the acceleration at that time and earlier ones, each times the gaps to those times.
fn differences(length: usize) -> Vec<f64> {
    const ORDER: usize = 9;
    let time_of = |step: i32| DAY * (5.0 * f64::from(step) + f64::from(step).sin());
    let (mut data, count) = (Vec::new(), 120);
    for step in 1..=count {
        let times: Vec<_> = (0..=length as i32)
            .map(|back| time_of(step - back))
            .collect();
        let gaps: Vec<_> = times[1..].iter().map(|time| times[0] - time).collect();
        let [x, y, z, vx, vy, vz] = components(circle(0.0)(times[0]));
        data.extend([&times[..1], &gaps, &[x, vx, y, vy, z, vz]].concat());
        for axis in 0..3 {
            let mut column: Vec<_> = (times.iter())
                .map(|&time| -4e-14 * circle(0.0)(time).r[axis])
                .collect();
            for order in 0..length {
                data.push(column[0] * gaps[..order].iter().product::<f64>());
                let divide =
                    |k: usize| (column[k] - column[k + 1]) / (times[k] - times[k + order + 1]);
                column = (0..column.len() - 1).map(divide).collect();
            }
        }
        data.extend([ORDER + 1, ORDER, ORDER, ORDER].map(|order| order as f64));
    }
    data.extend((1..=count).chain([100]).map(time_of));
    data.extend((length != 15).then_some(length as f64));
    data.push(count.into());
    data
}

/// Types 8, 9, 12 and 13 of the circle.
fn samples(has_equal_steps: bool, window: usize) -> Vec<f64> {
    let wobble = if has_equal_steps { 0.0 } else { 0.4 };
    let times = (0..190).map(|k| DAY * (2.0 * f64::from(k) + wobble * f64::from(k).sin()));
    let mut data: Vec<_> = times
        .clone()
        .map(circle(0.0))
        .flat_map(components)
        .collect();
    match has_equal_steps {
        true => data.extend([0.0, 2.0 * DAY]),
        false => data.extend(times.clone().chain(times.skip(99).take(1))),
    }
    data.extend([window as f64 - 1.0, 190.0]);
    data
}

#[test]
fn every_type_frame_and_byte_order_gives_the_path_that_was_written() {
    let of_type = |data_type, data| Segment::new([ROCK, 10], YEAR, data_type, data);
    let equatorial = |time| {
        let State { r, v } = circle(0.0)(time);
        State::new(ecliptic_to_equatorial(&r), ecliptic_to_equatorial(&v))
    };
    let segments = [
        of_type(1, differences(15)),
        of_type(21, differences(20)),
        on_circle([ROCK, 10], [0.0, 365.0], 0.0),
        Segment {
            frame: J2000,
            ..Segment::chebyshev([ROCK, 10], YEAR, (3, 16.0 * DAY), equatorial)
        },
        of_type(8, samples(true, 8)),
        of_type(9, samples(false, 9)),
        of_type(12, samples(true, 4)),
        of_type(13, samples(false, 5)),
    ];
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(1);
    let folder = tempfile::tempdir().unwrap();
    for (index, segment) in segments.into_iter().enumerate() {
        let path = folder.path().join(index.to_string());
        std::fs::write(&path, spk::bytes(&[segment], index % 3 == 0)).unwrap();
        let kernel = Kernel::load(&path).unwrap();
        for time in (0..200).map(|_| rng.random_range(0.0..YEAR[1])).chain(YEAR) {
            assert_near(
                kernel.state_of(ROCK, 10, time).unwrap(),
                circle(0.0)(time),
                1e-3,
            );
        }
    }
}

#[test]
fn the_last_segment_of_the_last_file_counts() {
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(2);
    for _ in 0..10 {
        let mut spans = vec![[0.0, 400.0]];
        for _ in 0..7 {
            // Some are far shorter than the gaps between a fit's nodes.
            let start = rng.random_range(0.0..300.0);
            spans.push([start, start + 10_f64.powf(rng.random_range(-2.0..2.0))]);
        }
        let shifted = |(k, span): (u8, &[f64; 2])| on_circle([ROCK, 10], *span, 1e3 * f64::from(k));
        let segments: Vec<_> = (0..).zip(&spans).map(shifted).collect();
        with_files(&[&segments[..5], &segments[5..]], |kernel| {
            let fitted = kernel.fit_of(ROCK, 10, days(0.0, 400.0)).unwrap();
            for day in spans
                .iter()
                .flat_map(|[a, b]| [a + 1e-6, a.midpoint(*b), b - 1e-6])
            {
                let last = spans.iter().rposition(|[a, b]| (a..=b).contains(&&day));
                let truth = circle(1e3 * last.unwrap() as f64)(day * DAY);
                assert_near(kernel.state_of(ROCK, 10, day * DAY).unwrap(), truth, 1e-2);
                assert_near(fitted.state_at(day * DAY).unwrap(), truth, 1e-2);
            }
        });
    }
}

#[test]
fn an_unknown_type_or_frame_is_an_error_only_when_it_is_used() {
    let segments = [
        on_circle([4, 10], [0.0, 100.0], 0.0),
        Segment {
            frame: 13,
            ..on_circle([5, 10], [0.0, 100.0], 0.0)
        },
        Segment::new([ROCK, 10], YEAR, 10, vec![0.0; 20]),
    ];
    with_files(&[&segments], |kernel| {
        assert!(kernel.state_at(Body::MARS, Body::SUN, DAY).is_ok());
        for (code, body, cause) in [(5, "Jupiter", "frame 13"), (ROCK, "2000433", "type 10")] {
            let message = kernel.state_of(code, 10, DAY).unwrap_err().to_string();
            assert!(
                message.contains(body) && message.contains(cause),
                "{message}"
            );
        }
    });
}

#[test]
fn a_step_is_kept_and_a_gap_is_an_error_only_within_the_dates() {
    let segments = [
        on_circle([4, 10], [0.0, 100.0], 0.0),
        on_circle([4, 10], [100.0, 200.0], 0.1),
        on_circle([4, 10], [210.0, 300.0], 0.0),
    ];
    with_files(&[&segments], |kernel| {
        assert_eq!(
            kernel.coverage(4, 10),
            [days(0.0, 200.0), days(210.0, 300.0)]
        );
        assert_eq!(kernel.span(Body::MARS, Body::SUN), Ok(days(0.0, 200.0)));
        let fit = |span| kernel.fit(Body::MARS, Body::SUN, span);
        let fitted = fit(days(50.0, 150.0)).unwrap();
        for (time, shift) in [(100.0 * DAY - 1.0, 0.0), (100.0 * DAY + 1.0, 0.1)] {
            assert_near(fitted.state_at(time).unwrap(), circle(shift)(time), 2e-3);
        }
        assert!(fit(days(220.0, 300.0)).is_ok());
        let message = fit(days(150.0, 250.0)).unwrap_err().to_string();
        let dates = "gap from 2000-07-19T12:00:00 TDB to 2000-07-29T12:00:00 TDB";
        assert!(message.contains(dates), "{message}");
        assert!(matches!(
            fit(days(250.0, 301.0)),
            Err(Error::OutsideSpan { .. })
        ));
    });
}

#[test]
fn a_planet_is_itself_where_it_is_covered_and_elsewhere_its_barycentre() {
    let offset = State::new([7.0, 0.0, 0.0], [0.0; 3]);
    let segments = [
        on_circle([4, 0], [0.0, 900.0], 1e6),
        Segment::chebyshev([499, 4], [0.0, 30.0 * DAY], (2, 1e9), |_| offset),
        Segment::chebyshev([10, 0], [0.0, 900.0 * DAY], (2, 1e9), |_| {
            State::new([1e6, 0.0, 0.0], [0.0; 3])
        }),
    ];
    with_files(&[&segments], |kernel| {
        for (end, shift) in [(20.0, 7.0), (800.0, 0.0)] {
            let fitted = kernel.fit(Body::MARS, Body::SUN, days(5.0, end)).unwrap();
            let direct = kernel.state_at(Body::MARS, Body::SUN, end * DAY).unwrap();
            assert_near(fitted.state_at(1e6).unwrap(), circle(shift)(1e6), 1e-2);
            assert_near(direct, circle(shift)(end * DAY), 1e-2);
        }
        assert_eq!(kernel.span(Body::MARS, Body::SUN), Ok(days(0.0, 900.0)));
        assert_eq!(kernel.codes(), [0, 4, 10, 499]);
        let missing = kernel.state_at(Body::VENUS, Body::SUN, 0.0);
        assert!(matches!(
            missing,
            Err(Error::MissingBody { body: "Venus", .. })
        ));
    });
}

#[test]
fn a_close_approach_is_fitted_without_refining_the_years_around_it() {
    // A turn of the velocity within minutes, as at a planet.
    let swerve = |time: f64| {
        let (State { mut r, mut v }, since) = (circle(0.0)(time), time - 5e8);
        r.x += 3.0 * since.hypot(300.0);
        v.x += 3.0 * since / since.hypot(300.0);
        State { r, v }
    };
    let span = Span {
        start: 0.0,
        end: 1e9,
    };
    let fitted =
        periapse_astro_core::ephemeris::Fitted::new(span, |time| Ok(swerve(time))).unwrap();
    for time in (-50..50).map(|k| 5e8 + f64::from(k).powi(3) * 7.0) {
        let miss = (fitted.state_at(time).unwrap().r - swerve(time).r).norm();
        assert!(miss < 5e-3, "{miss} km at {time}");
    }
}

#[test]
fn a_damaged_file_is_refused_or_gives_finite_states() {
    let segments = [
        Segment::new([1, 10], YEAR, 21, differences(20)),
        Segment::new([2, 1], YEAR, 13, samples(false, 4)),
        Segment::new([3, 2], YEAR, 8, samples(true, 4)),
        on_circle([4, 3], [0.0, 365.0], 0.0),
    ];
    let whole = spk::bytes(&segments, false);
    let mut ends = vec![5 * 1024];
    for segment in &segments {
        ends.push(ends[ends.len() - 1] + 8 * segment.data.len());
    }
    let folder = tempfile::tempdir().unwrap();
    let state = |bytes: &[u8]| {
        let path = folder.path().join("damaged.bsp");
        std::fs::write(&path, bytes).unwrap();
        Kernel::load(&path)?.state_of(4, 10, 1e7)
    };
    assert!(state(&whole).is_ok());
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(3);
    for _ in 0..400 {
        assert!(state(&whole[..rng.random_range(0..whole.len())]).is_err());
        let (mut bytes, trailer) = (whole.clone(), ends[rng.random_range(1..5)]);
        let places = [0..96, 1024..1170, 3072..3140, trailer - 32..trailer];
        let place = places[rng.random_range(0..4)].clone();
        bytes[rng.random_range(place)] = rng.random();
        assert!(state(&bytes).ok().is_none_or(|state| state.is_finite()));
    }
}
