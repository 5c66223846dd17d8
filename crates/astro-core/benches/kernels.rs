//! Propagation and ephemerides, a thousand states at a time.

use std::hint::black_box;

use criterion::Criterion;
use periapse_astro_core::constants::DAY;
use periapse_astro_core::ephemeris::{Ephemeris, Fitted, MeanElements};
use periapse_astro_core::time::Span;
use periapse_astro_core::{Body, Result, State, conic};

fn main() -> Result<()> {
    let mut criterion = Criterion::default().configure_from_args();
    let times: Vec<f64> = (0..1000)
        .map(|step| f64::from(step * 617 % 1000) * 3.0 * DAY)
        .collect();
    let mars = MeanElements::jpl_1800_2050(Body::MARS)?;
    let fitted = Fitted::new(
        Span {
            start: 0.0,
            end: 3000.0 * DAY,
        },
        |time| mars.state_at(time),
    )?;
    let mut states = vec![State::default(); times.len()];
    for (name, ephemeris) in [
        ("mean elements", &mars as &dyn Ephemeris),
        ("fitted", &fitted),
    ] {
        criterion.bench_function(name, |bencher| {
            bencher.iter(|| ephemeris.states_unchecked(black_box(&times), &mut states));
        });
    }
    let starts = vec![mars.state_at(0.0)?; times.len()];
    criterion.bench_function("propagate_batch", |bencher| {
        bencher
            .iter(|| conic::propagate_batch(Body::SUN.mu, &starts, black_box(&times), &mut states));
    });
    criterion.final_summary();
    Ok(())
}
