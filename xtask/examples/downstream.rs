//! The project that `cargo xtask package` builds against the packages. Its own optimiser searches its
//! own problem: the launch velocity that reaches a point under its own force.

use std::sync::atomic::{AtomicUsize, Ordering};

use periapse_dynamics::astro_core::simd::{Real, Vec3, instruction_set};
use periapse_dynamics::astro_core::{Body, State, Vector3};
use periapse_dynamics::force::{Force, Point, PointMass};
use periapse_dynamics::integrate::Leg;
use periapse_dynamics::{Craft, Propagator};
use periapse_optim::{Bounds, Optimizer, Population, Problem, Rng, Runner, Start, Stop};

const START: [f64; 3] = [7000.0, 0.0, 0.0];
const TARGET: Vector3<f64> = Vector3::new(0.0, 9000.0, 500.0);
const SECONDS: f64 = 1800.0;

/// Slows the craft by a share of its velocity a second, and notes the widest lanes that it meets.
#[derive(Default)]
struct Friction {
    lanes: AtomicUsize,
}

impl Force for Friction {
    #[inline(always)]
    fn acceleration<R: Real>(&self, at: &Point<R>) -> Vec3<R> {
        self.lanes
            .fetch_max(size_of::<R>() / size_of::<f64>(), Ordering::Relaxed);
        at.v * at.mass.constant(-2e-5)
    }
}

struct Shot {
    bounds: Bounds,
    propagator: Propagator<(PointMass, Friction)>,
}

fn launch(velocity: &[f64]) -> Craft {
    Craft::new(
        0.0,
        State::new(START, Vector3::from_row_slice(velocity)),
        100.0,
    )
}

impl Problem for Shot {
    fn bounds(&self) -> &Bounds {
        &self.bounds
    }

    fn evaluate(&self, x: &[f64], outputs: &mut [f64]) {
        self.evaluate_batch(x, outputs);
    }

    fn evaluate_batch(&self, xs: &[f64], outputs: &mut [f64]) {
        let leg = |x| Leg::new(0.0, launch(x).to_array(), SECONDS);
        let mut legs: Vec<_> = xs.chunks(3).map(leg).collect();
        // A leg that fails is left unfinished, and the others go on.
        let _ = self.propagator.propagate_batch(&mut legs);
        for (leg, output) in legs.iter().zip(outputs) {
            let miss = (Craft::from_array(leg.time, &leg.state).state.r - TARGET).norm();
            *output = if leg.is_finished() { miss } else { f64::NAN };
        }
    }
}

/// Samples a ball that shrinks about the best point.
#[derive(Debug)]
struct Shrinker;

impl Optimizer for Shrinker {
    type State = (Population, f64);

    fn start(&self, start: &Start<'_>, rng: &mut Rng) -> Self::State {
        (start.sample(1, rng), 0.3)
    }

    fn ask(&self, (best, radius): &mut Self::State, candidates: &mut Population, rng: &mut Rng) {
        for _ in 0..64 {
            for (unit, centre) in candidates.add().iter_mut().zip(best.point(0)) {
                *unit = centre + *radius * rng.normal();
            }
        }
    }

    fn tell(&self, (best, radius): &mut Self::State, evaluated: &Population, _: &mut Rng) {
        match evaluated.best() {
            Some(index) if evaluated.fitness()[index] < best.fitness()[0] => {
                best.replace(0, evaluated, index);
            }
            _ => *radius *= 0.5,
        }
    }
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let shot = Shot {
        bounds: Bounds::new([(-2.0, 3.0), (6.0, 10.0), (-2.0, 2.0)])?,
        propagator: Propagator::new((PointMass::of(Body::EARTH), Friction::default())),
    };
    let outcome = Runner::new(&shot)
        .stop(Stop::evaluations(10_000))
        .run(Shrinker)?;
    let lanes = shot.propagator.force().1.lanes.load(Ordering::Relaxed);
    println!("the force ran on {lanes} lanes, with {}", instruction_set());

    let alone = shot
        .propagator
        .propagate(&launch(&outcome.best.x), SECONDS)?;
    let miss = (alone.state.r - TARGET).norm();
    println!(
        "flown alone, the best of {} shots misses by {miss:.1e} km",
        outcome.evaluations
    );
    assert!(miss < 1e-3);
    Ok(())
}
