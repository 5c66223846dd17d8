//! The Taylor series of the three-body problem, from that of the pull of both primaries.
//!
//! Their offsets differ only in the constant term of x, so nearly every product is shared.

use periapse_astro_core::simd::{LaneTask, Lanes, Real, dispatch};

use super::cr3bp::{Cr3bp, rotating_rates};
use crate::integrate::{Expand, InverseCube, MAX_TERMS};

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

impl<const N: usize> Expand<N> for Cr3bp {
    #[inline(always)]
    fn expand<R: Real>(&self, _: R, terms: &mut [[R; N]]) {
        // Unoptimised, the unrolled code takes megabytes of stack.
        if const { size_of::<R>() == size_of::<f64>() && !cfg!(debug_assertions) } {
            return dispatch(Unrolled(self, terms));
        }
        let mut primaries = Primaries::new(self, &terms[0]);
        for k in 0..terms.len() - 1 {
            next_term(&mut primaries, terms, k);
        }
    }
}

/// One trajectory's sums are too short to pay for their loops, so each order has its own code. It
/// uses no lanes, and is dispatched only for the newer instructions, which give the same bits.
struct Unrolled<'a, R, const N: usize>(&'a Cr3bp, &'a mut [[R; N]]);

impl<R: Real, const N: usize> LaneTask for Unrolled<'_, R, N> {
    type Output = ();

    #[inline(always)]
    fn run<L: Lanes>(self, _: L) {
        let Self(system, terms) = self;
        let mut primaries = Primaries::new(system, &terms[0]);
        macro_rules! orders {
            ($($k:literal)+) => {
                const { assert!([$($k),+].len() == MAX_TERMS - 1) };
                $(if $k + 1 < terms.len() {
                    next_term(&mut primaries, terms, $k);
                })+
            };
        }
        orders!(0 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15 16 17 18 19);
    }
}

#[inline(always)]
fn next_term<R: Real, const N: usize>(
    primaries: &mut Primaries<R>,
    terms: &mut [[R; N]],
    k: usize,
) {
    let gravity = primaries.pull(&terms[..=k]);
    terms[k + 1] = rotating_rates(&terms[k], gravity);
    for term in &mut terms[k + 1] {
        *term = *term * (1.0 / (k + 1) as f64);
    }
}
