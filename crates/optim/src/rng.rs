//! The seeded generator that the runner hands to optimisers.

use rand::{Rng as _, RngCore, SeedableRng};
use rand_distr::StandardNormal;
use rand_xoshiro::Xoshiro256PlusPlus;
use serde::{Deserialize, Serialize};

/// A seeded random number generator (xoshiro256++) whose state goes into checkpoints.
///
/// It implements `rand::RngCore`, so every distribution of `rand` 0.9 works with it.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Rng(Xoshiro256PlusPlus);

impl Rng {
    /// A generator whose output is fixed by `seed`.
    pub fn new(seed: u64) -> Self {
        Self(Xoshiro256PlusPlus::seed_from_u64(seed))
    }

    /// Splits off a stream of 2^128 numbers that this generator will never produce.
    pub(crate) fn split(&mut self) -> Self {
        let stream = self.clone();
        self.0.jump();
        stream
    }

    /// Uniform in `[0, 1)`.
    #[inline]
    pub fn uniform(&mut self) -> f64 {
        self.0.random()
    }

    /// Uniform between `low` and `high`.
    #[inline]
    pub fn between(&mut self, low: f64, high: f64) -> f64 {
        low + (high - low) * self.uniform()
    }

    /// Between two positive numbers, with a uniform logarithm.
    pub(crate) fn log_between(&mut self, low: f64, high: f64) -> f64 {
        low * (high / low).powf(self.uniform())
    }

    /// Standard normal.
    #[inline]
    pub fn normal(&mut self) -> f64 {
        self.0.sample(StandardNormal)
    }

    /// Fills `values` with sums of eight random bytes, scaled to zero mean and unit variance. They
    /// are normal enough for a search step (kurtosis 2.85, at most 4.9 deviations) and far cheaper.
    #[inline(always)]
    pub(crate) fn fill_nearly_normal(&mut self, values: &mut [f64]) {
        const EVEN_BYTES: u64 = 0x00ff_00ff_00ff_00ff;
        let scale = (8.0 * (256.0 * 256.0 - 1.0) / 12.0_f64).sqrt().recip();
        // A local copy stays in registers, and a second pass vectorises.
        let mut generator = self.0.clone();
        values.fill_with(|| f64::from_bits(generator.next_u64()));
        self.0 = generator;
        for value in values {
            let bits = value.to_bits();
            let pairs = (bits & EVEN_BYTES) + (bits >> 8 & EVEN_BYTES);
            let fours = pairs + (pairs >> 32);
            let sum = (fours + (fours >> 16)) as i32 & 0xffff;
            *value = f64::from(sum - 4 * 255) * scale;
        }
    }

    /// True with the given probability.
    #[inline]
    pub fn chance(&mut self, probability: f64) -> bool {
        self.uniform() < probability
    }

    /// Uniform in `0..count`; zero if `count` is zero.
    #[inline]
    pub fn below(&mut self, count: usize) -> usize {
        // The bias of multiply-and-shift is count / 2^64.
        ((u128::from(self.0.next_u64()) * count as u128) >> 64) as usize
    }

    /// Uniform in `0..count`, leaving out the distinct indices in `taken`.
    #[inline]
    pub(crate) fn below_except<const N: usize>(
        &mut self,
        count: usize,
        mut taken: [usize; N],
    ) -> usize {
        taken.sort_unstable();
        taken.iter().fold(self.below(count - N), |index, &skip| {
            index + usize::from(index >= skip)
        })
    }
}

impl RngCore for Rng {
    #[inline]
    fn next_u32(&mut self) -> u32 {
        self.0.next_u32()
    }

    #[inline]
    fn next_u64(&mut self) -> u64 {
        self.0.next_u64()
    }

    fn fill_bytes(&mut self, bytes: &mut [u8]) {
        self.0.fill_bytes(bytes);
    }
}

#[cfg(test)]
mod tests {
    use super::Rng;

    #[test]
    fn sums_of_bytes_have_their_moments() {
        let mut values = vec![0.0; 1_000_000];
        Rng::new(2).fill_nearly_normal(&mut values);
        for (power, expected) in [(1, 0.0), (2, 1.0), (3, 0.0), (4, 2.85)] {
            let moment = values.iter().map(|value| value.powi(power)).sum::<f64>() / 1e6;
            assert!(
                (moment - expected).abs() < 0.005 * f64::from(power),
                "{power}: {moment}"
            );
        }
    }

    #[test]
    fn excluded_indices_never_come_and_the_others_come_evenly() {
        let mut rng = Rng::new(1);
        let mut counts = [0; 6];
        for _ in 0..30_000 {
            counts[rng.below_except(6, [4, 0, 3])] += 1;
        }
        assert_eq!([counts[0], counts[3], counts[4]], [0; 3]);
        assert!(
            [1, 2, 5]
                .iter()
                .all(|&i| (9_600..10_400).contains(&counts[i]))
        );
    }
}
