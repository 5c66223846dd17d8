//! A generation of 256 candidates of each kind of mission.

use std::hint::black_box;

use criterion::Criterion;
use periapse_missions::{Inputs, Result, Scenario};
use rand::{Rng, SeedableRng};

fn main() -> Result<()> {
    let mut criterion = Criterion::default().configure_from_args();
    let mut rng = rand_xoshiro::Xoshiro256PlusPlus::seed_from_u64(1);
    for name in ["voyager2", "gtop-cassini1", "gtop-cassini2"] {
        let mission = Scenario::preset(name)?.mission(&Inputs::default())?;
        let (problem, mut values) = (mission.problem(), [0.0; 256]);
        let ranges = problem
            .bounds()
            .lower()
            .iter()
            .zip(problem.bounds().upper());
        let ranges = std::iter::repeat_n(ranges, values.len()).flatten();
        let points: Vec<f64> = ranges
            .map(|(&low, &high)| rng.random_range(low..high))
            .collect();
        criterion.bench_function(name, |bencher| {
            bencher.iter(|| problem.evaluate_batch(black_box(&points), &mut values));
        });
    }
    criterion.final_summary();
    Ok(())
}
