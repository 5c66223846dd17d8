//! Problems with known answers, for the tests and benchmarks of successive convex programming and basin hopping.

use nalgebra::{DVector, SMatrix, Vector3, Vector4};
use periapse_optim::hopping::Landscape;
use periapse_optim::scp::{Control, Descent, Iterate, Linearisation, Programme, Report};
use periapse_optim::{Fitness, Rng};

const ROWS: usize = 6;

/// From rest to rest over `distance` in unit time, with unit acceleration and the least fuel.
pub struct Sled {
    pub distance: Vector3<f64>,
}

/// What a step's acceleration adds to the final position and velocity.
fn effects(step: usize, steps: usize) -> [f64; 2] {
    let dt = 1.0 / steps as f64;
    [dt * (1.0 - (step as f64 + 0.5) * dt), dt]
}

impl Programme<ROWS> for Sled {
    fn evaluate(&mut self, x: &Iterate) -> (f64, DVector<f64>) {
        let (mut fuel, mut h) = (0.0, DVector::zeros(ROWS));
        for (step, &control) in x.controls.iter().enumerate() {
            fuel += Vector3::from(control).norm() * effects(step, x.controls.len())[1];
            (0..6).for_each(|row| {
                h[row] += control[row % 3] * effects(step, x.controls.len())[row / 3]
            });
        }
        (0..3).for_each(|row| h[row] -= self.distance[row]);
        (fuel, h)
    }

    fn linearise(&mut self, x: &Iterate, out: &mut Linearisation<ROWS>) {
        let control = |step: usize| Control {
            gradient: Vector4::w() * effects(step, x.controls.len())[1],
            columns: SMatrix::from_fn(|row, column| match row % 3 == column {
                true => effects(step, x.controls.len())[row / 3],
                false => 0.0,
            }),
            first_row: 0,
            weight: effects(step, x.controls.len())[1],
        };
        out.controls = (0..x.controls.len()).map(control).collect();
    }
}

pub fn drive(distance: f64, steps: usize) -> (Sled, Iterate, Report) {
    let mut sled = Sled {
        distance: Vector3::new(0.6, 0.0, -0.8) * distance,
    };
    let mut x = Iterate {
        parameters: Vec::new(),
        controls: vec![[0.0; 3]; steps],
    };
    let report = Descent::default().run(&mut sled, &mut x, 1e-7, 500);
    (sled, x, report)
}

/// The minima are the whole numbers, and the best is 7.
pub struct Terraces;

impl Landscape for Terraces {
    type Point = f64;

    fn start(&self, _: u64, rng: &mut Rng) -> f64 {
        rng.between(-300.0, 300.0)
    }

    fn hop(&self, from: &f64, rng: &mut Rng) -> f64 {
        from + 3.0 * rng.normal()
    }

    fn descend(&self, point: &mut f64) -> (Fitness, u64) {
        *point = point.round();
        (Fitness::new((*point - 7.2).abs(), 0.0), 1)
    }
}
