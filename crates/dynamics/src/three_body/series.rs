//! The series of the pull of both primaries.
//!
//! Their offsets differ only in the constant term of x, so nearly every product is shared.

use periapse_astro_core::simd::Real;

use super::Cr3bp;
use crate::integrate::{InverseCube, MAX_TERMS};

pub(super) struct Primaries<R> {
    offsets: (R, R),
    squares: (R, R),
    first: InverseCube<R>,
    second: InverseCube<R>,
    both: [R; MAX_TERMS],
}

impl<R: Real> Primaries<R> {
    #[inline(always)]
    pub fn new<const N: usize>(system: &Cr3bp, state: &[R; N]) -> Self {
        let [offsets, squares] = system.offsets(state);
        Self {
            offsets,
            squares,
            first: InverseCube::new(system.mu - 1.0, state[0]),
            second: InverseCube::new(-system.mu, state[0]),
            both: [state[0]; MAX_TERMS],
        }
    }

    /// The term of the acceleration that goes with the last of `terms`. Call it for each in turn.
    #[inline(always)]
    pub fn pull<const N: usize>(&mut self, terms: &[[R; N]]) -> [R; 3] {
        let k = terms.len() - 1;
        let squares = if k == 0 {
            self.squares
        } else {
            self.squares(terms)
        };
        let (first, second) = (
            self.first.push(k, squares.0),
            self.second.push(k, squares.1),
        );
        self.both[k] = first + second;

        let mut pull = [first.constant(0.0); 3];
        for (term, &strength) in terms[1..].iter().rev().zip(&self.both) {
            for axis in 0..N / 2 {
                pull[axis] = term[axis].mul_add(strength, pull[axis]);
            }
        }
        pull[0] = pull[0] + first.mul_add(self.offsets.0, second * self.offsets.1);
        for axis in 1..N / 2 {
            pull[axis] = terms[0][axis].mul_add(self.both[k], pull[axis]);
        }
        pull
    }

    /// The last term, past the first, of each squared distance.
    #[inline(always)]
    fn squares<const N: usize>(&self, terms: &[[R; N]]) -> (R, R) {
        let k = terms.len() - 1;
        let zero = self.offsets.0.constant(0.0);
        let mut halves = [zero; 3];
        for (low, high) in terms[1..k.div_ceil(2)].iter().zip(terms[..k].iter().rev()) {
            for axis in 0..N / 2 {
                halves[axis] = low[axis].mul_add(high[axis], halves[axis]);
            }
        }
        let mut shared = zero;
        for (axis, mut half) in halves.into_iter().enumerate().take(N / 2) {
            if k.is_multiple_of(2) {
                half = (terms[k / 2][axis] * 0.5).mul_add(terms[k / 2][axis], half);
            }
            if axis > 0 {
                half = terms[0][axis].mul_add(terms[k][axis], half);
            }
            shared = shared + half;
        }
        (
            self.offsets.0.mul_add(terms[k][0], shared) * 2.0,
            self.offsets.1.mul_add(terms[k][0], shared) * 2.0,
        )
    }
}
