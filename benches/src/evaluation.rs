//! Whole objectives, and whole searches on one and two threads.

use std::hint::black_box;

use anyhow::{Result, ensure};
use periapse_missions::{Inputs, RunOptions, Scenario};
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use crate::measure::{agree, nanoseconds_each, python_per_call, row};

const COUNT: usize = 2048;

/// On points spread evenly over the box.
pub fn gtop() -> Result<()> {
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(3);
    for name in ["Cassini1", "Cassini2"] {
        let mission = Scenario::preset(&format!("gtop-{name}"))?.mission(&Inputs::default())?;
        let (problem, bounds) = (mission.problem(), mission.problem().bounds());
        let ranges = bounds.lower().iter().zip(bounds.upper()).cycle();
        let ranges = ranges.take(COUNT * bounds.dimension());
        let points: Vec<f64> = ranges
            .map(|(&lower, &upper)| rng.random_range(lower..upper))
            .collect();
        let mut values = vec![0.0; COUNT];
        let ours = nanoseconds_each(COUNT, || {
            problem.evaluate_batch(black_box(&points), &mut values)
        });
        let (peer, theirs) = python_per_call(name, &points, bounds.dimension())?;
        // The peer rounds part of its Lambert iteration to single precision.
        agree(&values, &theirs, 1e-4)?;
        row(
            &format!("{name} evaluation, batch"),
            ours,
            "fcmaes, from Python",
            peer,
        );
    }
    Ok(())
}

pub fn threads() -> Result<()> {
    for name in ["voyager2", "gtop-cassini2"] {
        let mission = Scenario::preset(name)?.mission(&Inputs::default())?;
        let mut least = [f64::INFINITY; 2];
        let mut answers = Vec::new();
        for threads in [1, 2].repeat(10) {
            let result = mission.run(
                RunOptions::default()
                    .threads(threads)
                    .max_evaluations(4_000_000),
            )?;
            least[threads - 1] =
                least[threads - 1].min(result.seconds * 1e9 / result.evaluations as f64);
            answers.push(result.x);
        }
        ensure!(
            answers.iter().all(|x| *x == answers[0]),
            "the thread count changed the result"
        );
        row(
            &format!("{name}, two threads"),
            least[1],
            "one thread",
            least[0],
        );
    }
    Ok(())
}
