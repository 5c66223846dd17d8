//! The crate's integration tests, in one binary.

mod ascent;
mod feedback;
mod flybys;
mod forces;
mod gravity_fields;
mod multiple_shooting;
mod orbits;
mod q_law;
mod runge_kutta;
mod segments;
mod station_keeping;
mod taylor;
mod three_body;

use periapse_astro_core::State;
use periapse_astro_core::simd::Real;
use periapse_dynamics::integrate::Model;
use rand::SeedableRng;
use rand_xoshiro::Xoshiro256PlusPlus;

fn rng(seed: u64) -> Xoshiro256PlusPlus {
    Xoshiro256PlusPlus::seed_from_u64(seed)
}

/// The largest difference between two states.
fn distance<const N: usize>(a: &[f64; N], b: &[f64; N]) -> f64 {
    assert!(a.iter().chain(b).all(|value| value.is_finite()));
    (a.iter().zip(b).map(|(a, b)| (a - b).abs())).fold(0.0, f64::max)
}

/// The two-body problem with mu = 1.
struct Kepler;

impl Model<6> for Kepler {
    #[inline(always)]
    fn derivative<R: Real>(&self, _: R, &[x, y, z, vx, vy, vz]: &[R; 6]) -> [R; 6] {
        let square = x * x + y * y + z * z;
        let pull = -(square * square.sqrt()).recip();
        [vx, vy, vz, x * pull, y * pull, z * pull]
    }
}

impl Kepler {
    fn exact([x, y, z, vx, vy, vz]: [f64; 6], time: f64) -> [f64; 6] {
        let start = State::new([x, y, z], [vx, vy, vz]);
        let State { r, v } = periapse_astro_core::conic::propagate(1.0, &start, time).unwrap();
        [r.x, r.y, r.z, v.x, v.y, v.z]
    }
}

/// Asserts that `matrix` is the Jacobian of `function` at `point`, column by column, by central
/// differences with these `steps`.
#[track_caller]
fn assert_jacobian<const N: usize>(
    matrix: &nalgebra::SMatrix<f64, N, N>,
    function: impl Fn([f64; N]) -> [f64; N],
    point: [f64; N],
    steps: [f64; N],
) {
    for (column, step) in steps.into_iter().enumerate() {
        let [above, below] = [step, -step].map(|step| {
            let mut moved = point;
            moved[column] += step;
            nalgebra::SVector::from(function(moved))
        });
        let slope = (above - below) / (2.0 * step);
        let error = (slope - matrix.column(column)).norm();
        assert!(
            error <= 1e-5 * slope.norm(),
            "column {column}: {slope} {matrix}"
        );
    }
}
