//! Standard test functions. Each single-objective one has a least value of zero.

use std::f64::consts::{E, FRAC_PI_2, PI, TAU};

use periapse_optim::{Bounds, FnProblem, Outputs};

pub type Function = fn(&[f64]) -> f64;

/// A lopsided box, so that nothing is gained by a pull towards the middle.
pub fn boxed(function: Function, dimension: usize) -> FnProblem<'static> {
    FnProblem::new(Bounds::cube(dimension, -4.1, 5.9).unwrap(), function)
}

pub fn sphere(x: &[f64]) -> f64 {
    x.iter().map(|x| x * x).sum()
}

pub fn rosenbrock(x: &[f64]) -> f64 {
    x.windows(2)
        .map(|x| 100.0 * (x[1] - x[0] * x[0]).powi(2) + (1.0 - x[0]).powi(2))
        .sum()
}

pub fn rastrigin(x: &[f64]) -> f64 {
    x.iter()
        .map(|x| x * x + 10.0 * (1.0 - (TAU * x).cos()))
        .sum()
}

pub fn ackley(x: &[f64]) -> f64 {
    let n = x.len() as f64;
    let ripple = x.iter().map(|x| (TAU * x).cos()).sum::<f64>() / n;
    20.0 + E - 20.0 * (-0.2 * (sphere(x) / n).sqrt()).exp() - ripple.exp()
}

/// Condition number 10⁶, with its axes turned by a Householder reflection.
pub fn turned_ellipsoid(x: &[f64]) -> f64 {
    let n = x.len() as f64;
    let shift = 2.0 * x.iter().sum::<f64>() / n;
    x.iter()
        .enumerate()
        .map(|(i, x)| 1e6_f64.powf(i as f64 / (n - 1.0)) * (x - shift).powi(2))
        .sum()
}

/// ZDT1 to ZDT4 of Zitzler, Deb and Thiele (2000).
pub fn zdt(number: u32) -> FnProblem<'static> {
    let rest = if number == 4 {
        vec![(-5.0, 5.0); 9]
    } else {
        vec![(0.0, 1.0); 29]
    };
    let bounds = Bounds::new([(0.0, 1.0)].into_iter().chain(rest)).unwrap();
    FnProblem::with_outputs(bounds, Outputs::default().objectives(2), move |x, f| {
        let g = match number {
            4 => {
                91.0 + x[1..]
                    .iter()
                    .map(|x| x * x - 10.0 * (4.0 * PI * x).cos())
                    .sum::<f64>()
            }
            _ => 1.0 + 9.0 * x[1..].iter().sum::<f64>() / 29.0,
        };
        f.copy_from_slice(&[x[0], g * zdt_shape(number, x[0], x[0] / g)]);
    })
}

pub fn zdt_shape(number: u32, first: f64, ratio: f64) -> f64 {
    match number {
        2 => 1.0 - ratio * ratio,
        3 => 1.0 - ratio.sqrt() - ratio * (10.0 * PI * first).sin(),
        _ => 1.0 - ratio.sqrt(),
    }
}

/// DTLZ2 with three objectives. Its front is an octant of the unit sphere.
pub fn dtlz2() -> FnProblem<'static> {
    let bounds = Bounds::cube(12, 0.0, 1.0).unwrap();
    FnProblem::with_outputs(bounds, Outputs::default().objectives(3), |x, f| {
        let radius = 1.0 + x[2..].iter().map(|x| (x - 0.5).powi(2)).sum::<f64>();
        let [(up, out), (left, ahead)] = [x[0], x[1]].map(|x| (FRAC_PI_2 * x).sin_cos());
        f.copy_from_slice(&[out * ahead, out * left, up].map(|value| radius * value));
    })
}
