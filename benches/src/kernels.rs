//! Lambert's problem and two-body propagation, in units where mu is 1.

use std::hint::black_box;

use anyhow::Result;
use lambert_izzo::{LambertInput, RevolutionBudget, TransferWay};
use periapse_astro_core::{State, Vector3, conic};
use periapse_lambert::{Direction, Izzo, Transfer};
use pykep_core::astro::propagation::propagate_lagrangian;
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use crate::measure::{agree, nanoseconds_each, python_per_call, row};

/// Too many for a branch predictor to learn.
const COUNT: usize = 8192;

fn vector(rng: &mut impl Rng, size: f64) -> Vector3<f64> {
    Vector3::from_fn(|_, _| rng.random_range(-size..size))
}

/// The time of `solve` for each of `inputs`, and its answers.
fn one_by_one<T>(inputs: &[T], solve: impl Fn(&T) -> f64) -> (f64, Vec<f64>) {
    let mut answers = vec![0.0; inputs.len()];
    let time = nanoseconds_each(inputs.len(), || {
        for (answer, input) in answers.iter_mut().zip(inputs) {
            *answer = solve(black_box(input));
        }
    });
    (time, answers)
}

pub fn lambert() -> Result<()> {
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(1);
    // Ellipses and hyperbolas, mixed at random.
    let mut draw = |_| {
        let tof = 10f64.powf(rng.random_range(-0.3..1.5));
        Transfer::new(vector(&mut rng, 2.0), vector(&mut rng, 2.0), tof)
    };
    let transfers: Vec<_> = (0..COUNT).map(&mut draw).collect();
    let solver = Izzo::new(1.0).direction(Direction::ShortWay);
    let (peer, theirs) = one_by_one(&transfers, |transfer| {
        let input = LambertInput {
            r1: transfer.r1.into(),
            r2: transfer.r2.into(),
            tof: transfer.tof,
            mu: 1.0,
            way: TransferWay::Short,
            revolutions: RevolutionBudget::SingleOnly,
        };
        lambert_izzo::lambert(&input).map_or(f64::NAN, |arcs| arcs.single.v1[0] + arcs.single.v2[1])
    });
    let (scalar, ours) = one_by_one(&transfers, |transfer| {
        solver
            .solve(transfer)
            .map_or(f64::NAN, |arc| arc.v1.x + arc.v2.y)
    });
    agree(&ours, &theirs, 1e-8)?;
    row("Lambert, scalar", scalar, "lambert_izzo", peer);

    let mut arcs = vec![None; COUNT];
    solver.solve_batch(&transfers, &mut arcs)?;
    let ours: Vec<_> = arcs
        .iter()
        .flatten()
        .map(|arc| arc.v1.x + arc.v2.y)
        .collect();
    agree(&theirs, &ours, 1e-8)?;
    let batch = nanoseconds_each(COUNT, || {
        drop(solver.solve_batch(black_box(&transfers), &mut arcs))
    });
    row("Lambert, batch", batch, "lambert_izzo", peer);
    Ok(())
}

pub fn kepler() -> Result<()> {
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(2);
    // About a third are hyperbolas.
    let states: Vec<_> = (0..COUNT)
        .map(|_| State::new(vector(&mut rng, 2.0), vector(&mut rng, 0.95)))
        .collect();
    let dts: Vec<f64> = (0..COUNT).map(|_| rng.random_range(0.1..20.0)).collect();
    let as_row = |(State { r, v }, &dt): (&State, &f64)| [r.x, r.y, r.z, v.x, v.y, v.z, dt];
    let rows: Vec<_> = states.iter().zip(&dts).map(as_row).collect();

    let mut ends = states.clone();
    conic::propagate_batch(1.0, &states, &dts, &mut ends)?;
    let ours: Vec<_> = ends.iter().map(|end| end.r.x).collect();
    let batch = nanoseconds_each(COUNT, || {
        drop(conic::propagate_batch(
            1.0,
            black_box(&states),
            &dts,
            &mut ends,
        ))
    });
    let (scalar, _) = one_by_one(&rows, |&[x, y, z, vx, vy, vz, dt]| {
        conic::propagate(1.0, &State::new([x, y, z], [vx, vy, vz]), dt)
            .map_or(f64::NAN, |end| end.r.x)
    });
    let (native, theirs) = one_by_one(&rows, |&[state @ .., dt]| {
        propagate_lagrangian(&state, dt, 1.0).map_or(f64::NAN, |end| end[0])
    });
    agree(&ours, &theirs, 1e-8)?;
    let (from_python, theirs) = python_per_call("pykep", rows.as_flattened(), 7)?;
    agree(&ours, &theirs, 1e-8)?;
    row("Kepler, scalar", scalar, "pykep-core", native);
    row("Kepler, batch", batch, "pykep-core", native);
    row("Kepler, batch", batch, "pykep, from Python", from_python);
    Ok(())
}
