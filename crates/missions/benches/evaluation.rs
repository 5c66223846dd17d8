//! A generation of 256 candidates of each kind of impulsive mission, and a whole low-thrust run.

use std::hint::black_box;

use criterion::Criterion;
use periapse_missions::{Inputs, Result, RunOptions, Scenario};
use rand::{Rng, SeedableRng};

const THRUST_TOUR: &str = "kind = 'mga-low-thrust'
craft = { mass_kg = 1000, thrust_n = 0.4, specific_impulse_s = 3000 }
launch = { from = 'Earth', earliest = 2028-06-01, latest = 2029-01-01 }
legs = [{ to = 'Mars', tof_days = [300, 500] }]
arrival = { kind = 'rendezvous' }";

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
    let tour = Scenario::parse(THRUST_TOUR, "Mars")?.mission(&Inputs::default())?;
    criterion.bench_function("a low-thrust tour to Mars", |bencher| {
        bencher.iter(|| assert!(tour.run(RunOptions::default().threads(1)).unwrap().verified));
    });
    criterion.final_summary();
    Ok(())
}
