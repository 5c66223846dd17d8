//! Lambert's problem at every angle, time and number of revolutions.

use std::f64::consts::{PI, TAU};

use anyhow::{Context, Result};
use periapse_astro_core::{Matrix3, State};
use periapse_lambert::{Branch, Direction, Izzo, Transfer};
use rand::Rng;

use super::reference::{Flight, error};
use super::{BATCH, Generator, Tally, decades, plane, sign};

pub fn sweep(problems: usize) -> Result<String> {
    super::sweep(problems, |rng| {
        let mu = decades(rng, 0.0, 12.0);
        let revs = decades(rng, 0.0, 2.0) as u32;
        let branch = match rng.random_range(0..6) {
            0 => Branch::ShortPeriod(revs),
            1 => Branch::LongPeriod(revs),
            _ => Branch::Direct,
        };
        let direction = [Direction::Prograde, Direction::Retrograde][rng.random_range(0..2)];
        let solver = Izzo::new(mu).direction(direction).branch(branch);
        let transfers = (0..BATCH).map(|_| draw(rng, mu, &solver, branch.revs()));
        let transfers = transfers.collect::<Result<Vec<_>>>()?;
        let mut batch = [None; BATCH];
        solver.solve_batch(&transfers, &mut batch)?;

        let mut tally = Tally::default();
        for (transfer, in_batch) in transfers.iter().zip(batch) {
            let mut check = || {
                let arcs = [
                    solver.solve(transfer)?,
                    in_batch.context("the batch failed")?,
                ];
                let Transfer { r1, r2, tof } = *transfer;
                let starts = arcs.map(|arc| State::new(r1, arc.v1));
                let ends = arcs.map(|arc| State::new(r2, arc.v2));
                compare(&mut tally, mu, starts, &ends[0], tof)?;
                compare(&mut tally, mu, ends, &starts[0], -tof)
            };
            check().with_context(|| format!("{solver:?}, {transfer:?}"))?;
        }
        Ok(tally)
    })
}

/// The error of each velocity is the correction that would cancel its miss.
fn compare(tally: &mut Tally, mu: f64, starts: [State; 2], end: &State, tof: f64) -> Result<()> {
    let (from, to) = (starts[0].r, end.r);
    let flights = starts.map(|start| Flight::new(mu, &start, tof, end));
    let block = |first: usize, size: f64| {
        Matrix3::from_columns(&[0, 1, 2].map(|i| flights[0].derivative(first + i, size).r))
    };
    let by_velocity = block(3, starts[0].v.norm()).svd(true, true);
    let sensitivity = || {
        let shift =
            block(0, from.norm()).norm() + to.norm() + flights[0].derivative(6, tof).r.norm();
        f64::EPSILON * shift / by_velocity.singular_values.min()
    };
    for flight in &flights {
        let correction = by_velocity.solve(&error(flight.r, &to), 0.0);
        tally.record(correction.map_err(anyhow::Error::msg)?.norm(), sensitivity)?;
    }
    Ok(())
}

fn draw(rng: &mut Generator, mu: f64, solver: &Izzo, revs: u32) -> Result<Transfer> {
    let radius = decades(rng, 2.0, 10.0);
    let ratio = match rng.random_range(0..8) {
        0 => 1.0 + sign(rng) * decades(rng, -16.0, -2.0),
        1 => decades(rng, -3.0, 3.0),
        _ => decades(rng, -1.0, 1.0),
    };
    let angle = match rng.random_range(0..10) {
        0 => sign(rng) * decades(rng, -10.0, -1.0),
        1 => PI + sign(rng) * decades(rng, -10.0, -1.0),
        _ => rng.random_range(0.0..TAU),
    };
    let (first, second) = plane(rng);
    let (r1, r2) = (
        first * radius,
        (first * angle.cos() + second * angle.sin()) * radius * ratio,
    );
    let chord = (r2 - r1).norm();
    let semiperimeter = 0.5 * (r1.norm() + r2.norm() + chord);
    let unit = (semiperimeter.powi(3) / (2.0 * mu)).sqrt();
    let at = |scaled_time: f64| Transfer::new(r1, r2, scaled_time * unit);

    if revs > 0 {
        let (mut short, mut enough) = (f64::from(revs) * PI, f64::from(revs + 2) * PI);
        for _ in 0..52 {
            let middle = 0.5 * (short + enough);
            *if solver.max_revs(&at(middle))? < revs {
                &mut short
            } else {
                &mut enough
            } = middle;
        }
        let lowest = if rng.random_ratio(1, 4) { -13.0 } else { -2.0 };
        return Ok(at(enough * (1.0 + decades(rng, lowest, 1.0))));
    }
    // The parabola and the ellipse of least energy, one way round or the other.
    let lambda = sign(rng) * (1.0 - chord / semiperimeter).max(0.0).sqrt();
    let near = 1.0 + sign(rng) * decades(rng, -16.0, -0.5);
    Ok(at(match rng.random_range(0..8) {
        0 => near * 2.0 / 3.0 * (1.0 - lambda.powi(3)).max(1e-3),
        1 => near * (lambda.acos() + lambda * (1.0 - lambda * lambda).sqrt()).max(1e-3),
        2 => decades(rng, -3.0, 4.0),
        _ => decades(rng, -1.0, 1.5),
    }))
}
