//! Our files, read by a judge who takes the thrust to be linear between rows.

use periapse_dynamics::integrate::RungeKutta;
use periapse_missions::RunOptions;
use periapse_missions::gtoc8::{Catalogue, Solution};

use super::fixture::{DAY, MU, Row, vector};
use super::searches::{SWEEP, file};
use crate::mission;

fn row(line: &str) -> Row {
    let numbers: Vec<f64> = line
        .split_whitespace()
        .map(|it| it.parse().unwrap())
        .collect();
    numbers.try_into().unwrap()
}

/// The furthest that any row is from one flight through the whole file, km.
fn largest_miss(text: &str) -> f64 {
    let rows: Vec<_> = text
        .lines()
        .filter(|line| !line.starts_with('#'))
        .map(row)
        .collect();
    let (mut flown, mut largest): ([f64; 7], f64) = (rows[0][1..8].try_into().unwrap(), 0.0);
    for [from, to] in rows.array_windows() {
        let length = (to[0] - from[0]) * DAY;
        let rates = |time: f64, y: &[f64; 7]| {
            let (r, thrust) = (
                vector(y, 0),
                vector(from, 8).lerp(&vector(to, 8), time / length),
            );
            let a = thrust * 1e-3 / y[6] - r * MU / r.norm().powi(3);
            [
                y[3],
                y[4],
                y[5],
                a.x,
                a.y,
                a.z,
                -thrust.norm() / (5000.0 * 9.80665),
            ]
        };
        flown = if length == 0.0 {
            std::array::from_fn(|it| flown[it] + (to[it + 1] - from[it + 1]))
        } else {
            let integrator = RungeKutta::rkf78().tolerance(1e-14);
            integrator.integrate(rates, 0.0, flown, length).unwrap()
        };
        largest = largest.max((vector(&flown, 0) - vector(to, 1)).norm());
    }
    largest
}

/// As version 0.1.0 wrote it: where one thrust follows another, only the row of the second.
fn with_one_row_a_step(text: &str) -> String {
    let lines: Vec<_> = text.lines().filter(|line| !line.starts_with('#')).collect();
    let is_before_step = |index: usize| {
        lines.get(index + 1).is_some_and(|next| {
            let rows = [row(lines[index]), row(next)];
            rows[0][0] == rows[1][0] && rows.iter().all(|row| vector(row, 8).norm() > 0.0)
        })
    };
    let kept = (0..lines.len()).filter(|&index| !is_before_step(index));
    kept.map(|index| lines[index])
        .collect::<Vec<_>>()
        .join("\n")
}

#[test]
fn two_rows_at_each_step_close_under_a_linear_thrust_and_one_row_is_still_read() {
    let folder = tempfile::tempdir().unwrap();
    let copy = folder.path().join("checkpoint.bin");
    std::fs::write(
        &copy,
        include_bytes!("../../samples/gtoc8-sweep-v1.checkpoint"),
    )
    .unwrap();
    let options = RunOptions::default().max_evaluations(1).checkpoint(&copy);
    let result = mission(SWEEP).unwrap().run(options.resume(true)).unwrap();
    assert!(result.verified);

    let texts = ["sc1.txt", "sc2.txt", "sc3.txt"].map(|name| file(&result, name));
    let released = texts.map(with_one_row_a_step);
    for (text, released) in texts.iter().zip(&released) {
        let (miss, with_one_row) = (largest_miss(text), largest_miss(released));
        assert!(
            miss < 1.0 && with_one_row > 1000.0,
            "{miss} and {with_one_row} km"
        );
    }
    let observations = file(&result, "observations.txt");
    let solution = Solution::parse(released.each_ref().map(String::as_str), observations);
    let verdict = solution.unwrap().verify(&Catalogue::generated());
    assert!(verdict.valid && verdict.score_km == result.objective);
}
