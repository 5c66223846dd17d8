//! The equations of the circular restricted three-body problem.

use periapse_astro_core::check;
use periapse_astro_core::simd::Real;

use crate::Result;
use crate::integrate::Model;

/// The circular restricted three-body problem, nondimensional: a [`Model`] of six components, or
/// of four in the plane.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Cr3bp {
    pub(super) mu: f64,
}

impl Cr3bp {
    /// Earth and the Moon, with the mass ratio of JPL's catalogue of periodic orbits.
    pub const EARTH_MOON: Self = Self {
        mu: 0.012_150_585_609_624_04,
    };

    /// The Sun and Earth, with the mass ratio of JPL's catalogue of periodic orbits.
    pub const SUN_EARTH: Self = Self { mu: 3.0542e-6 };

    /// The problem in which the smaller primary has the share `mu` of the mass.
    ///
    /// # Errors
    /// If `mu` is outside (0, 0.5].
    pub fn new(mu: f64) -> Result<Self> {
        let holds = mu > 0.0 && mu <= 0.5;
        check::that(holds, "the mass ratio mu", mu, "above 0 and at most 0.5")?;
        Ok(Self { mu })
    }

    /// The smaller primary's share of the mass.
    pub const fn mu(&self) -> f64 {
        self.mu
    }

    /// The Jacobi constant 2U − v², where U = (x² + y²)/2 + (1 − μ)/r₁ + μ/r₂. It is infinite at
    /// a primary.
    ///
    /// This is JPL's convention. Agüera's is larger by μ(1 − μ).
    #[inline(always)]
    pub fn jacobi<R: Real, const N: usize>(&self, state: &[R; N]) -> R {
        let [_, (near, far)] = self.offsets(state);
        let mut sum = state[0].square() + state[1].square();
        sum = sum + near.sqrt().recip() * (2.0 * (1.0 - self.mu));
        sum = sum + far.sqrt().recip() * (2.0 * self.mu);
        for speed in &state[N / 2..] {
            sum = sum - speed.square();
        }
        sum
    }

    /// From the larger and the smaller primary: the offsets in x, then the squared distances.
    #[inline(always)]
    pub(super) fn offsets<R: Real, const N: usize>(&self, state: &[R; N]) -> [(R, R); 2] {
        const { assert!(N == 4 || N == 6, "a state has four or six components") };
        // Near the smaller primary x − 1 is exact, which 1 − μ is not.
        let (first, second) = (state[0] + self.mu, state[0] - 1.0 + self.mu);
        let mut across = state[1].square();
        if N == 6 {
            across = state[2].mul_add(state[2], across);
        }
        let squares = (first.mul_add(first, across), second.mul_add(second, across));
        [(first, second), squares]
    }
}

/// The rates of a state in the rotating frame under the pull `gravity`. Being linear, this holds
/// for each term of a series too.
#[inline(always)]
pub(super) fn rotating_rates<R: Real, const N: usize>(state: &[R; N], gravity: [R; 3]) -> [R; N] {
    let velocity = N / 2;
    let mut rates = *state;
    rates[..velocity].copy_from_slice(&state[velocity..]);
    rates[velocity..].copy_from_slice(&gravity[..velocity]);
    rates[velocity] = rates[velocity] + (state[0] + state[velocity + 1] * 2.0);
    rates[velocity + 1] = rates[velocity + 1] + (state[1] - state[velocity] * 2.0);
    rates
}

impl<const N: usize> Model<N> for Cr3bp {
    #[inline(always)]
    fn derivative<R: Real>(&self, time: R, state: &[R; N]) -> [R; N] {
        let [offset, square] = self.offsets(state);
        let first = time.constant(self.mu - 1.0) / (square.0 * square.0.sqrt());
        let second = time.constant(-self.mu) / (square.1 * square.1.sqrt());
        let along = first.mul_add(offset.0, second * offset.1);
        let both = first + second;
        rotating_rates(state, [along, both * state[1], both * state[2]])
    }

    fn check(&self, _: f64, state: &[f64; N], _: f64) -> Result<()> {
        let [_, (first, second)] = self.offsets(state);
        check::positive(
            "the distance from the nearer primary",
            first.min(second).sqrt(),
        )?;
        Ok(())
    }
}
