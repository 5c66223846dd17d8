//! Each rule, kept and broken.

use periapse_astro_core::conic::propagate;
use periapse_astro_core::{State, Vector3};
use periapse_missions::gtoc8::{Rule, repeat_weight};

use super::fixture::{DAY, Files, MU, Path, moon, vector};

pub fn valid() -> Files {
    Files::leaving_at(DAY)
}

pub fn changed(change: impl FnOnce(&mut Files)) -> Files {
    let mut files = valid();
    change(&mut files);
    files
}

/// With no observations, and `path` as the first spacecraft's.
fn flying(path: Path) -> Files {
    let other = Path::parked(path.0[0][0]).impulse(1.0, 0.0);
    Files::of([path, other.clone(), other])
}

/// A violation's text begins with its file and line.
#[track_caller]
fn breaks(files: &Files, rule: Rule, place: &str, cause: &str) {
    let verdict = files.verdict();
    let is_it = |it: &periapse_missions::gtoc8::Violation| {
        it.rule == rule && it.to_string().starts_with(place) && it.message.contains(cause)
    };
    assert!(
        !verdict.valid && verdict.violations.iter().any(is_it),
        "{:#?}",
        verdict.violations
    );
}

/// The rules that are broken, but for that of the initial state.
fn broken_on_the_way(files: &Files) -> Vec<Rule> {
    let rules = files.verdict().violations.into_iter().map(|it| it.rule);
    rules.filter(|&rule| rule != Rule::InitialState).collect()
}

#[test]
fn a_legitimate_solution_is_valid_and_scored() {
    for start in [0.0, DAY, 31.0 * DAY] {
        let files = Files::leaving_at(start);
        let verdict = files.verdict();
        assert_eq!(verdict.violations, []);
        let score = |row: &[f64; 16]| row[3] * (1.2 - row[15] * row[15]);
        let expected: f64 = files.observations.iter().map(score).sum();
        assert!(
            verdict.valid
                && !verdict.official_catalogue
                && (verdict.score_km - expected).abs() < 1e-6
        );
        assert!(verdict.to_string().contains("NOT a GTOC8 score"));
    }
}

#[test]
fn a_long_spiral_with_no_impulse_and_a_turning_thrust_is_valid() {
    for degrees in [0.11, 0.99] {
        let spiral = Path::parked(0.0).burn(0.1, 4000, degrees, false);
        assert_eq!(flying(spiral).verdict().violations, []);
    }
}

#[test]
fn the_mission_starts_in_january_from_the_parking_orbit() {
    breaks(
        &Files::leaving_at(31.01 * DAY),
        Rule::Start,
        "sc1.txt:3:",
        "outside 58849 to 58880",
    );
    breaks(
        &Files::leaving_at(-10.0),
        Rule::Start,
        "sc1.txt:3:",
        "outside",
    );
    let early = changed(|files| files.paths[2].0[0] = Path::parked(0.0).last());
    breaks(&early, Rule::Start, "sc3.txt:2:", "first row");
    breaks(
        &Files::of([0; 3].map(|_| Path::parked(0.0))),
        Rule::Start,
        "sc1.txt:2:",
        "never starts",
    );
    breaks(
        &changed(|files| files.paths[1].0[0][3] = 0.1),
        Rule::InitialState,
        "sc2.txt:2:",
        "parking",
    );
    breaks(
        &changed(|files| files.paths[1].0[0][7] = 4001.0),
        Rule::InitialState,
        "sc2.txt:2:",
        "4001",
    );
}

#[test]
fn rows_come_in_order_and_in_pairs() {
    let parked = || Path::parked(0.0).impulse(1.0, 0.0);
    breaks(
        &flying(parked().coast(-60.0)),
        Rule::Rows,
        "sc1.txt:4:",
        "goes back",
    );
    breaks(
        &flying(parked().coast(60.0).coast(60.0)),
        Rule::Rows,
        "sc1.txt:4:",
        "inside a coast",
    );
    breaks(
        &changed(|files| _ = files.paths[1].0.remove(3)),
        Rule::Rows,
        "sc2.txt:5:",
        "turns on",
    );
    breaks(
        &changed(|files| _ = files.paths[0].0.remove(42)),
        Rule::Rows,
        "sc1.txt:44:",
        "turns off",
    );
    breaks(
        &changed(|files| files.paths[0].0[0][8] = 0.1),
        Rule::Rows,
        "sc1.txt:3:",
        "no thrust",
    );
    for degrees in [0.09, 1.01, 360.5] {
        let path = Path::parked(0.0).burn(0.001, 1, degrees, true);
        breaks(
            &flying(path),
            Rule::RowAngle,
            "sc1.txt:4:",
            "from the one before",
        );
    }
}

#[test]
fn rows_follow_from_the_equations_of_motion() {
    for (craft, row, column, by, rule, cause) in [
        (0, 20, 1, 0.002, Rule::Dynamics, "thrust misses"),
        (0, 20, 6, 2e-7, Rule::Dynamics, "thrust misses"),
        (1, 20, 6, 2e-6, Rule::Dynamics, "thrust misses"),
        (0, 20, 7, 1e-5, Rule::Mass, "listed thrust leaves"),
        (2, 3, 2, 1.0, Rule::Dynamics, "coast misses"),
        (2, 3, 7, -0.01, Rule::Mass, "in a coast"),
        (2, 2, 1, 0.01, Rule::Dynamics, "jumps"),
        (1, 4, 7, -5.0, Rule::Mass, "no impulse"),
    ] {
        let files = changed(|files| files.paths[craft].0[row][column] += by);
        breaks(
            &files,
            rule,
            &format!("sc{}.txt:{}:", craft + 1, row + 2),
            cause,
        );
    }
    let reversed = changed(|files| {
        files.paths[1].0[20][8..]
            .iter_mut()
            .for_each(|part| *part = -*part)
    });
    breaks(&reversed, Rule::Dynamics, "sc2.txt:23:", "thrust misses");
}

#[test]
fn small_misses_cannot_add_up_to_a_stronger_engine() {
    // Each row gains 0.09 mm/s, which is within its tolerance.
    let mut path = Path::parked(0.0).burn(0.124, 13_000, 0.99, true);
    for row in &mut path.0 {
        row[7] = 4000.0 - (4000.0 - row[7]) / 1.24;
        row[8..].iter_mut().for_each(|part| *part /= 1.24);
    }
    let files = flying(path);
    breaks(&files, Rule::Dynamics, "sc1.txt:", "add up");
    assert_eq!(files.verdict().violations.len(), 1);
}

#[test]
fn the_engines_keep_their_limits() {
    let parked = || Path::parked(0.0);
    breaks(
        &flying(parked().burn(0.100_001, 2, 0.5, true)),
        Rule::Thrust,
        "sc1.txt:3:",
        "above 0.1",
    );
    breaks(
        &flying(parked().impulse(3.000_001, 0.0)),
        Rule::Impulse,
        "sc1.txt:3:",
        "above 3",
    );
    let twice = parked().impulse(1.0, 0.0).coast(60.0).impulse(1.0, 0.0);
    breaks(
        &flying(twice),
        Rule::Impulse,
        "sc1.txt:5:",
        "another impulse",
    );
    let late = parked().burn(0.1, 1, 0.5, true).impulse(1.0, 0.0);
    breaks(
        &flying(late),
        Rule::Impulse,
        "sc1.txt:6:",
        "after low thrust",
    );
    breaks(
        &changed(|files| files.paths[2].0[2][7] += 0.01),
        Rule::Mass,
        "sc3.txt:4:",
        "an impulse of",
    );
    breaks(
        &flying(parked().impulse(0.0, 3.4)),
        Rule::Mass,
        "sc1.txt:3:",
        "below 1890",
    );
}

#[test]
fn the_range_is_held_between_rows() {
    let period = std::f64::consts::TAU * (6778.14_f64.powi(3) / MU).sqrt();
    let dipping =
        |dv: f64, share: f64| flying(Path::parked(0.0).impulse(-dv, 0.0).coast(share * period));
    breaks(&dipping(0.06, 0.98), Rule::Range, "sc1.txt:4:", "falls to");
    assert!(dipping(0.055, 0.98).verdict().valid && dipping(0.06, 0.3).verdict().valid);

    // Each apsis is a metre past its limit, half way between two rows that are inside it.
    for (range, speed, cause) in [(1e6 + 1e-3, 0.3, "rises to"), (6578.139, 10.0, "falls to")] {
        let half = 0.25_f64.to_radians() * range / speed;
        let before =
            propagate(MU, &State::new([range, 0.0, 0.0], [0.0, speed, 0.0]), -half).unwrap();
        assert!((6578.14..1e6).contains(&before.r.norm()));
        let path = || Path::from(0.0, before);
        breaks(
            &flying(path().coast(2.0 * half)),
            Rule::Range,
            "sc1.txt:3:",
            cause,
        );
        breaks(
            &flying(path().burn(1e-9, 1, 0.5, true)),
            Rule::Range,
            "sc1.txt:4:",
            cause,
        );
    }
}

/// At the Moon with this excess speed, on an orbit of the Moon's own period.
fn at_the_moon(excess: f64, offset: f64) -> Path {
    let State { r, v } = moon(DAY);
    let tilt = 2.0 * (0.5 * excess / v.norm()).asin();
    let normal = r.cross(&v).normalize();
    Path::from(
        DAY,
        State::new(
            r + normal * offset,
            v * tilt.cos() + normal * (v.norm() * tilt.sin()),
        ),
    )
}

#[test]
fn flybys_keep_their_limits() {
    // At 1 km/s and 50 km, sin(δ/2) = μ / (μ + 1787.5).
    let widest = 2.0 * (4902.8006_f64 / (4902.8006 + 1787.5)).asin();
    let month = std::f64::consts::TAU * (383_500_f64.powi(3) / MU).sqrt();
    let fine = flying(at_the_moon(1.0, 0.9).flyby(widest - 1e-6, 1.0009));
    assert_eq!(
        (
            broken_on_the_way(&fine),
            fine.verdict().spacecraft[0].flybys
        ),
        (vec![], 1)
    );
    let after_a_month = flying(at_the_moon(1.0, 0.0).coast(month).flyby(0.5, 1.0));
    assert_eq!(broken_on_the_way(&after_a_month), []);
    for (path, line, cause) in [
        (at_the_moon(1.0, 1.1).flyby(0.5, 1.0), 3, "from the Moon"),
        (
            at_the_moon(1.0, 0.0).flyby(widest + 1e-4, 1.0),
            3,
            "altitude",
        ),
        (at_the_moon(1.0, 0.0).flyby(0.5, 1.0011), 3, "over 1 m/s"),
        (at_the_moon(1.0, 0.0).flyby(0.5, 0.9989), 3, "over 1 m/s"),
        (at_the_moon(0.249, 0.0).flyby(0.5, 1.0), 3, "below 0.25"),
        (
            at_the_moon(1.0, 0.0).flyby(1.0, 1.0).flyby(1.0, 1.0),
            4,
            "second turn",
        ),
        (
            at_the_moon(1.0, 0.0)
                .flyby(1.0, 1.0)
                .coast(0.5)
                .flyby(1.0, 1.0),
            5,
            "second turn",
        ),
    ] {
        breaks(
            &flying(path),
            Rule::Flyby,
            &format!("sc1.txt:{line}:"),
            cause,
        );
    }
}

#[test]
fn observations_keep_their_times() {
    let at =
        |days: &[f64]| valid().observing(&days.iter().map(|day| day * DAY).collect::<Vec<_>>());
    breaks(
        &at(&[41.0, 55.999_999]),
        Rule::Spacing,
        "observations.txt:3:",
        "under 15",
    );
    breaks(
        &at(&[56.0, 90.0, 41.1]),
        Rule::Spacing,
        "observations.txt:2:",
        "under 15",
    );
    breaks(
        &at(&[1096.751]),
        Rule::Duration,
        "observations.txt:2:",
        "three years",
    );
    assert!(!broken_on_the_way(&at(&[1096.75])).contains(&Rule::Duration));
    let short = changed(|files| _ = files.paths[2].0.pop());
    breaks(
        &short,
        Rule::Position,
        "observations.txt:2:",
        "sc3.txt gives no position",
    );
    breaks(
        &at(&[1.02]),
        Rule::Height,
        "observations.txt:2:",
        "below 10000",
    );
}

#[test]
fn the_verifier_and_the_searches_weigh_repeats_alike() {
    let sizes = [1.0, 2.0, 3.1, 6.5, 10.0];
    let files = valid();
    for code in 0..125 {
        let scales = [code % 5, code / 5 % 5, code / 25, 0].map(|index| sizes[index]);
        let repeat = |(scale, month): (&f64, u8)| {
            let mut row = files.observations[0];
            row[0] += f64::from(month) * 30.0 * DAY;
            row[3..13].iter_mut().for_each(|it| *it *= scale);
            row
        };
        let observations = scales.iter().zip(0..).map(repeat).collect();
        let verdict = Files {
            observations,
            ..files.clone()
        }
        .verdict();
        let weights: Vec<_> = verdict
            .observations
            .iter()
            .map(|it| it.repeat_weight)
            .collect();
        let expected = [0, 1, 2, 3].map(|seen| repeat_weight(&scales[..seen], scales[seen]));
        assert_eq!(weights, expected, "{scales:?}");
    }
}

#[test]
fn observations_are_as_listed() {
    for (column, by, rule, cause) in [
        (1, 7.0, Rule::Source, "source 9 is not"),
        (1, 0.5, Rule::Source, "source 2.5 is not"),
        (1, -1.0, Rule::Pointing, "from source 1"),
        (2, 2.0, Rule::Weight, "has P = 1"),
        (3, 1.0, Rule::Height, "is listed as"),
        (8, 1.0, Rule::Position, "sc2.txt"),
        (14, 1e-3, Rule::Pointing, "unit normal"),
    ] {
        breaks(
            &changed(|files| files.observations[1][column] += by),
            rule,
            "observations.txt:3:",
            cause,
        );
    }
    let off_by = |degrees: f64| {
        changed(|files| {
            let normal = vector(&files.observations[0], 13);
            let (sin, cos) = degrees.to_radians().sin_cos();
            files.sources[0] = normal * cos + normal.cross(&Vector3::x()).normalize() * sin;
        })
    };
    assert!(off_by(0.0999).verdict().valid);
    breaks(
        &off_by(0.1001),
        Rule::Pointing,
        "observations.txt:2:",
        "over 0.1°",
    );
}
