//! Tests through the public API.

mod body_files;
mod conics;
mod dates;
mod ephemerides;
mod flybys;
mod frames;
mod kernels;
mod oem;
mod spk;
mod tables;

use periapse_astro_core::Vector3;
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

const EARTH_MU: f64 = 398_600.441_8;

fn seeded(seed: u64) -> Xoshiro256PlusPlus {
    Xoshiro256PlusPlus::seed_from_u64(seed)
}

fn random_vector(rng: &mut impl Rng, size: f64) -> Vector3<f64> {
    Vector3::from_fn(|_, _| rng.random_range(-size..size))
}

#[track_caller]
fn assert_close(found: Vector3<f64>, expected: Vector3<f64>, relative: f64) {
    let error = (found - expected).norm() / expected.norm();
    assert!(
        error <= relative,
        "{found:?} is {error:e} from {expected:?}"
    );
}
