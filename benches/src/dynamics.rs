//! The integrators beside heyoka, and the perturbed Lambert solver beside its budget.

use std::hint::black_box;

use anyhow::{Context, Result, ensure};
use periapse_astro_core::constants::DAY;
use periapse_astro_core::time::Span;
use periapse_astro_core::{Body, Vector3};
use periapse_dynamics::SolarSystem;
use periapse_dynamics::integrate::{Model, RungeKutta, Section, Taylor};
use periapse_dynamics::three_body::{Corrector, Cr3bp, Parameter, Side};
use periapse_lambert::{Izzo, Perturbed, Transfer};

use crate::measure::{nanoseconds_each, python, row};

const SYSTEM: Cr3bp = Cr3bp::EARTH_MOON;
/// A Lyapunov orbit about L2.
const START: [f64; 6] = [1.18, 0.0, 0.0, 0.0, -0.149_341_546_842_451_07, 0.0];
const PERIOD: f64 = 3.411_564_746_713_903_4;
const TOLERANCE: f64 = 1e-12;

fn closure(end: &[f64; 6]) -> f64 {
    end.iter()
        .zip(START)
        .map(|(a, b)| (a - b).powi(2))
        .sum::<f64>()
        .sqrt()
}

/// The loosest integrator, from 1e-10 down, that closes the orbit at least as well as `theirs`.
fn matching(theirs: f64, fly: impl Fn(Taylor) -> Option<[f64; 6]>) -> Result<(Taylor, f64)> {
    let tolerances = (20..=32).map(|half_decades| 10f64.powf(-0.5 * f64::from(half_decades)));
    (tolerances.map(Taylor::new))
        .filter_map(|taylor| Some((taylor, closure(&fly(taylor)?))))
        .find(|&(_, ours)| ours <= theirs)
        .context("no tolerance matches heyoka's closure")
}

pub fn cr3bp() -> Result<()> {
    let arguments = [SYSTEM.mu(), START[0], START[4], PERIOD, TOLERANCE].map(|x| x.to_string());
    let printed = python("three_body.py", &arguments)?;
    let figures: Vec<f64> = printed
        .split_whitespace()
        .map(str::parse)
        .collect::<Result<_, _>>()?;
    let [
        state_time,
        state_closure,
        _,
        matrix_time,
        matrix_closure,
        trace,
    ] = figures[..]
    else {
        anyhow::bail!("heyoka printed {printed}");
    };

    let state = |taylor: Taylor| {
        taylor
            .integrate(&SYSTEM, 0.0, black_box(START), PERIOD)
            .ok()
    };
    let (taylor, ours) = matching(state_closure, state)?;
    row(
        "CR3BP, state",
        nanoseconds_each(1, || _ = black_box(state(taylor))),
        "heyoka",
        state_time,
    );
    println!("  closes to {ours:.1e}; heyoka to {state_closure:.1e}");

    let matrix = |taylor: Taylor| {
        taylor
            .transition(&SYSTEM, 0.0, black_box(START), PERIOD)
            .ok()
    };
    let (taylor, ours) = matching(matrix_closure, |taylor| Some(matrix(taylor)?.state))?;
    let agrees = matrix(taylor).is_some_and(|end| (end.matrix.trace() / trace - 1.0).abs() < 1e-8);
    ensure!(agrees, "heyoka has another transition matrix");
    let time = nanoseconds_each(1, || _ = black_box(matrix(taylor)));
    row("CR3BP, with the matrix", time, "heyoka", matrix_time);
    println!("  closes to {ours:.1e}; heyoka to {matrix_closure:.1e}");
    manifold()
}

/// The orbit's unstable manifold, on into the Moon's realm, where the steps differ widely.
fn manifold() -> Result<()> {
    let orbit = Corrector::new(SYSTEM).correct(&START, PERIOD, Parameter::X(START[0]))?;
    let legs = orbit.unstable_manifold(Side::NegativeX)?.legs(64, 6.0)?;
    let (taylor, dop853) = (
        Taylor::new(TOLERANCE),
        RungeKutta::dop853().tolerance(TOLERANCE),
    );
    taylor.integrate_batch(&SYSTEM, &mut legs.clone())?;
    let time = |work: &dyn Fn()| nanoseconds_each(legs.len(), work);
    let rates = |time, state: &[f64; 6]| SYSTEM.derivative(time, state);

    let scalar = time(&|| {
        legs.iter()
            .for_each(|leg| _ = black_box(taylor.integrate(&SYSTEM, 0.0, leg.state, leg.end)))
    });
    let lanes = time(&|| _ = black_box(taylor.integrate_batch(&SYSTEM, &mut legs.clone())));
    row("manifold, Taylor on lanes", lanes, "one by one", scalar);
    let section = Section::ray([1.0 - SYSTEM.mu(), 0.0], std::f64::consts::FRAC_PI_2);
    let lanes = time(&|| _ = black_box(taylor.poincare(&SYSTEM, &legs, &section, usize::MAX)));
    row(
        "  with a Poincaré section",
        lanes,
        "one by one, with none",
        scalar,
    );
    let scalar = time(&|| {
        legs.iter()
            .for_each(|leg| _ = black_box(dop853.integrate(rates, 0.0, leg.state, leg.end)))
    });
    let lanes = time(&|| _ = black_box(dop853.integrate_batch(&SYSTEM, &mut legs.clone())));
    row("manifold, DOP853 on lanes", lanes, "one by one", scalar);
    Ok(())
}

/// Earth's sphere of influence to Jupiter's, under eight planets and relativity, in three windows.
/// That of 2011 is the hard kind: it turns through nearly 180°, where the plane is barely fixed.
pub fn perturbed_lambert() -> Result<()> {
    let system = SolarSystem::mean_elements(Span {
        start: -9000.0 * DAY,
        end: 11_000.0 * DAY,
    })?;
    let solver = Perturbed::new(Body::SUN.mu, system.cruise());
    for (year, day, days) in [
        (1977, -8169.0, 688.0),
        (2011, 4215.0, 1000.0),
        (2026, 9810.0, 900.0),
    ] {
        let ends = [
            (Body::EARTH, day * DAY),
            (Body::JUPITER, (day + days) * DAY),
        ];
        let [from, to] = ends.map(|(body, time)| system.centre(body, time));
        let (from, to) = (from?, to?);
        let conic = Izzo::new(Body::SUN.mu).solve(&Transfer::new(from.r, to.r, days * DAY))?;
        let edge = |(body, time), along: Vector3<f64>| {
            system
                .sphere_of_influence(body, time)
                .map(|radius| along.normalize() * radius)
        };
        let r1 = from.r + edge(ends[0], conic.v1 - from.v)?;
        let transfer = Transfer::new(r1, to.r + edge(ends[1], to.v - conic.v2)?, days * DAY);
        let arc = solver.solve(&transfer, day * DAY)?;
        let time = nanoseconds_each(1, || _ = black_box(solver.solve(&transfer, day * DAY)));
        row(
            &format!("perturbed Lambert, {year}"),
            time,
            "the budget",
            5e6,
        );
        let degrees = transfer.r1.angle(&transfer.r2).to_degrees();
        let (conic_miss, metres) = (arc.first_miss, arc.miss * 1e3);
        println!(
            "  ends {degrees:.1}° apart: {} flights take the miss from {conic_miss:.1e} km to {metres:.3} m",
            arc.flights
        );
    }
    Ok(())
}
