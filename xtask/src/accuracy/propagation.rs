//! Two-body propagation on every kind of conic.

use std::f64::consts::{PI, TAU};

use anyhow::{Context, Result};
use periapse_astro_core::{State, conic};
use rand::Rng;

use super::reference::{Flight, error};
use super::{BATCH, Generator, Tally, decades, plane, sign};

pub fn sweep(problems: usize) -> Result<String> {
    super::sweep(problems, |rng| {
        let mu = decades(rng, 0.0, 12.0);
        let (starts, dts): (Vec<_>, Vec<_>) = (0..BATCH).map(|_| draw(rng, mu)).unzip();
        let mut batch = starts.clone();
        conic::propagate_batch(mu, &starts, &dts, &mut batch)?;
        let mut tally = Tally::default();
        for ((start, dt), in_batch) in starts.iter().zip(dts).zip(batch) {
            let exact = Flight::new(mu, start, dt, &in_batch);
            for end in [conic::propagate(mu, start, dt)?, in_batch] {
                let relative =
                    |change: State| change.r.norm() / end.r.norm() + change.v.norm() / end.v.norm();
                let sensitivity = || {
                    let size = |index: usize| [start.r.norm(), start.v.norm(), dt][index / 3];
                    let effects =
                        (0..7).map(|index| relative(exact.derivative(index, size(index))));
                    f64::EPSILON * effects.sum::<f64>()
                };
                let off = State::new(error(exact.r, &end.r), error(exact.v, &end.v));
                (tally.record(relative(off), sensitivity))
                    .with_context(|| format!("mu {mu:e}, {start:?}, dt {dt:e}"))?;
            }
        }
        Ok(tally)
    })
}

fn draw(rng: &mut Generator, mu: f64) -> (State, f64) {
    let radius = decades(rng, 2.0, 10.0);
    // v²r/μ is 1 on a circle and 2 on a parabola.
    let energy = match rng.random_range(0..8) {
        0 => 1.0 + sign(rng) * decades(rng, -16.0, -2.0),
        1 => 2.0 + sign(rng) * decades(rng, -16.0, -2.0),
        2 => decades(rng, 0.3, 6.5),
        3 => decades(rng, -8.0, 0.0),
        _ => rng.random_range(0.0..3.0),
    };
    let from_radial = match rng.random_range(0..6) {
        0 => decades(rng, -9.0, -1.0),
        1 => PI - decades(rng, -9.0, -1.0),
        2 => PI / 2.0,
        _ => rng.random_range(0.0..PI),
    };
    let (radial, across) = plane(rng);
    let circular_speed = (mu / radius).sqrt();
    let heading = radial * from_radial.cos() + across * from_radial.sin();
    let turns = match rng.random_range(0..20) {
        0 => 0.0,
        1 | 2 => decades(rng, -14.0, -3.0),
        3 | 4 => decades(rng, 1.0, 5.3),
        _ => decades(rng, -3.0, 1.0),
    };
    (
        State::new(radial * radius, heading * circular_speed * energy.sqrt()),
        sign(rng) * turns * TAU * radius / circular_speed,
    )
}
