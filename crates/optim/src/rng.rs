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

    /// Standard normal.
    #[inline]
    pub fn normal(&mut self) -> f64 {
        self.0.sample(StandardNormal)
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
