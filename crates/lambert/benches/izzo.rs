//! A thousand Lambert problems, one by one and as a batch.

use std::hint::black_box;

use criterion::Criterion;
use periapse_lambert::{Branch, Izzo, Transfer};

fn main() {
    let mut criterion = Criterion::default().configure_from_args();
    let transfer = |step: i32| {
        let (sin, cos) = f64::from(step).sin_cos();
        Transfer::new(
            [1.0, 0.0, 0.0],
            [1.5 * cos, 1.5 * sin, 0.1],
            1.0 + f64::from(step * 37 % 30),
        )
    };
    let transfers: Vec<_> = (0..1000).map(transfer).collect();
    let mut arcs = vec![None; transfers.len()];
    let solver = Izzo::new(1.0);
    criterion.bench_function("solve", |bencher| {
        bencher.iter(|| {
            transfers
                .iter()
                .flat_map(|each| black_box(solver.solve(each)))
                .count()
        });
    });
    for branch in [Branch::Direct, Branch::LongPeriod(1)] {
        criterion.bench_function(&format!("solve_batch {branch:?}"), |bencher| {
            bencher.iter(|| {
                solver
                    .branch(branch)
                    .solve_batch(black_box(&transfers), &mut arcs)
            });
        });
    }
    criterion.final_summary();
}
