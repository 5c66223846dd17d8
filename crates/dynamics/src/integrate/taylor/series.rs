//! The series of an inverse-square pull, built a term at a time.

use periapse_astro_core::simd::Real;

use super::MAX_TERMS;

/// The series of μ/r³, given that of r².
pub(crate) struct InverseCube<R> {
    mu: f64,
    squares: [R; MAX_TERMS],
    pub terms: [R; MAX_TERMS],
    inverse_square: R,
}

impl<R: Real> InverseCube<R> {
    #[inline(always)]
    pub fn new(mu: f64, like: R) -> Self {
        Self {
            mu,
            squares: [like; MAX_TERMS],
            terms: [like; MAX_TERMS],
            inverse_square: like,
        }
    }

    /// Takes term `k` of r² and gives term `k` of μ/r³ (Jorba and Zou, proposition 2.1).
    #[inline(always)]
    pub fn push(&mut self, k: usize, square: R) -> R {
        self.squares[k] = square;
        if k == 0 {
            self.inverse_square = square.recip();
            self.terms[0] = self.inverse_square * self.inverse_square.sqrt() * self.mu;
            return self.terms[0];
        }
        // The newest term of r² comes last, so that the others need not wait for it.
        let (mut sum, mut weight) = (square.constant(0.0), k as f64);
        for (&square, &term) in self.squares[1..=k].iter().zip(self.terms[..k].iter().rev()) {
            weight += 0.5;
            sum = (term * weight).mul_add(square, sum);
        }
        self.terms[k] = sum * (self.inverse_square * (-1.0 / k as f64));
        self.terms[k]
    }
}

/// The series of −μ d/|d|³, given that of the offset d from a point mass.
pub(crate) struct Attraction<R, const D: usize> {
    offsets: [[R; D]; MAX_TERMS],
    strength: InverseCube<R>,
}

impl<R: Real, const D: usize> Attraction<R, D> {
    #[inline(always)]
    pub fn new(mu: f64, like: R) -> Self {
        Self {
            offsets: [[like; D]; MAX_TERMS],
            strength: InverseCube::new(-mu, like),
        }
    }

    /// Takes term `k` of the offset and gives term `k` of the acceleration.
    #[inline(always)]
    pub fn push(&mut self, k: usize, offset: [R; D]) -> [R; D] {
        self.offsets[k] = offset;
        let offsets = &self.offsets[..=k];
        let zero = offset[0].constant(0.0);
        let mut squares = [zero; D];
        for j in 0..k.div_ceil(2) {
            for (axis, sum) in squares.iter_mut().enumerate() {
                *sum = offsets[j][axis].mul_add(offsets[k - j][axis], *sum);
            }
        }
        let mut square = zero;
        for (&half, middle) in squares.iter().zip(offsets[k / 2]) {
            square = square + half * 2.0;
            if k.is_multiple_of(2) {
                square = middle.mul_add(middle, square);
            }
        }
        self.strength.push(k, square);
        let mut pull = [zero; D];
        for (offset, &strength) in offsets.iter().rev().zip(&self.strength.terms) {
            for (sum, component) in pull.iter_mut().zip(offset) {
                *sum = component.mul_add(strength, *sum);
            }
        }
        pull
    }
}
