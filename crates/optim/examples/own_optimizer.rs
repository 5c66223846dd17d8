//! A new optimiser, on an island beside two built-in ones, with a checkpoint.

use periapse_optim::{Bounds, Checkpoint, CmaEs, De, Error, Fitness, FnProblem, Optimizer};
use periapse_optim::{Population, Rng, Runner, Start, Stop, islands::Islands};

/// A (1 + 16) evolution strategy whose step grows on success and shrinks on failure.
#[derive(Debug)]
struct Climber;

impl Optimizer for Climber {
    /// The parent and the step. Any serde type will do.
    type State = (Population, f64);

    fn start(&self, start: &Start<'_>, rng: &mut Rng) -> Self::State {
        (start.sample(1, rng), 0.2)
    }

    fn ask(&self, (parent, step): &mut Self::State, candidates: &mut Population, rng: &mut Rng) {
        for _ in 0..16 {
            for (child, parent) in candidates.add().iter_mut().zip(parent.point(0)) {
                *child = parent + *step * rng.normal();
            }
        }
    }

    fn tell(&self, (parent, step): &mut Self::State, evaluated: &Population, _: &mut Rng) {
        let to_beat: Fitness = parent.fitness()[0];
        match evaluated.best() {
            Some(best) if evaluated.fitness()[best] < to_beat => {
                parent.replace(0, evaluated, best);
                *step *= 1.2;
            }
            _ => *step *= 0.7,
        }
    }

    /// Lets migrants take the parent's place.
    fn members<'s>(&self, (parent, _): &'s mut Self::State) -> Option<&'s mut Population> {
        Some(parent)
    }
}

fn main() -> Result<(), Error> {
    let valley = |x: &[f64]| 100.0 * (x[1] - x[0] * x[0]).powi(2) + (1.0 - x[0]).powi(2);
    let problem = FnProblem::new(Bounds::cube(2, -5.0, 5.0)?, valley);
    let islands = Islands::new().with(2, Climber).with(1, De::default());
    let path = std::env::temp_dir().join("climber.checkpoint");
    let outcome = Runner::new(&problem)
        .stop(Stop::evaluations(100_000))
        .checkpoint(Checkpoint::new(path, "valley").resume(true))
        .run_islands(&islands.with(1, CmaEs::default()))?;
    println!("{:e} at {:?}", outcome.best.objective(), outcome.best.x);
    Ok(())
}
