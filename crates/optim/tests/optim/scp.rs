//! Successive convex programming and basin hopping, on problems with known answers.

use nalgebra::{DVector, SMatrix, Vector3, Vector4};
use periapse_optim::hopping::{Hopping, Landscape};
use periapse_optim::scp::{Control, Descent, Iterate, Linearisation, Programme};
use periapse_optim::{Fitness, Rng};

const STEPS: usize = 400;
const ROWS: usize = 6;

/// From rest to rest over `distance` in unit time, with unit acceleration and the least fuel.
struct Sled {
    distance: Vector3<f64>,
}

/// What a step's acceleration adds to the final position and velocity.
fn effects(step: usize) -> [f64; 2] {
    let dt = 1.0 / STEPS as f64;
    [dt * (1.0 - (step as f64 + 0.5) * dt), dt]
}

impl Programme<ROWS> for Sled {
    fn evaluate(&mut self, x: &Iterate) -> (f64, DVector<f64>) {
        let (mut fuel, mut h) = (0.0, DVector::zeros(ROWS));
        for (step, &control) in x.controls.iter().enumerate() {
            fuel += Vector3::from(control).norm() * effects(step)[1];
            (0..6).for_each(|row| h[row] += control[row % 3] * effects(step)[row / 3]);
        }
        (0..3).for_each(|row| h[row] -= self.distance[row]);
        (fuel, h)
    }

    fn linearise(&mut self, _: &Iterate, out: &mut Linearisation<ROWS>) {
        let control = |step: usize| Control {
            gradient: Vector4::w() * effects(step)[1],
            columns: SMatrix::from_fn(|row, column| match row % 3 == column {
                true => effects(step)[row / 3],
                false => 0.0,
            }),
            first_row: 0,
            weight: effects(step)[1],
        };
        out.controls = (0..STEPS).map(control).collect();
    }
}

fn drive(distance: f64) -> (Sled, Iterate, periapse_optim::scp::Report) {
    let mut sled = Sled {
        distance: Vector3::new(0.6, 0.0, -0.8) * distance,
    };
    let mut x = Iterate {
        parameters: Vec::new(),
        controls: vec![[0.0; 3]; STEPS],
    };
    let report = Descent::default().run(&mut sled, &mut x, 1e-7, 500);
    (sled, x, report)
}

/// Burns of length t at each end cover t (1 − t).
#[test]
fn a_sled_is_driven_bang_off_bang() {
    let (mut sled, mut x, report) = drive(0.16);
    assert!((report.objective - 0.4).abs() < 1e-5, "{report:?}");
    let partial = x
        .controls
        .iter()
        .filter(|it| (0.01..0.99).contains(&Vector3::from(**it).norm()));
    assert!(partial.count() <= 8);
    sled.distance.y += 1e-4;
    assert!(Descent::restore(&mut sled, &mut x, 1e-7) < 1e-6);
}

#[test]
fn a_distance_out_of_reach_is_left_short_by_about_the_excess() {
    let report = drive(0.35).2;
    assert!(
        (0.08..0.11).contains(&report.violation) && report.evaluations < 500,
        "{report:?}"
    );
}

/// The minima are the whole numbers, and the best is 7.
struct Terraces;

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

#[test]
fn hopping_keeps_the_best_distinct_minima_in_order() {
    let mut hopping = Hopping::new(3, 1e-9);
    while hopping.idle() < 200 {
        assert_eq!(hopping.round(&Terraces, 5), 5);
    }
    let points: Vec<_> = hopping.minima().iter().map(|it| it.1).collect();
    assert_eq!(points[..4], [7.0, 8.0, 6.0, 9.0]);
}
