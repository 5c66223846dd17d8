//! The five equilibria, and small motions about them.

use nalgebra::Complex;
use periapse_astro_core::internal::root;

use super::Cr3bp;
use crate::integrate::Model;

/// An equilibrium of the three-body problem.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Lagrange {
    /// Between the primaries.
    L1,
    /// Beyond the smaller primary.
    L2,
    /// Beyond the larger primary.
    L3,
    /// 60° ahead of the smaller primary.
    L4,
    /// 60° behind the smaller primary.
    L5,
}

impl Lagrange {
    /// All five, in order.
    pub const ALL: [Self; 5] = [Self::L1, Self::L2, Self::L3, Self::L4, Self::L5];
}

/// A small motion in the plane: the real part of any multiple of `shape` × exp(`eigenvalue` t).
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Mode {
    /// Its real part is the rate of growth, and its imaginary part the frequency.
    pub eigenvalue: Complex<f64>,
    /// The offsets in x, y, vx and vy, of which the first is 1.
    pub shape: [Complex<f64>; 4],
}

/// The motion near a Lagrange point, to first order.
///
/// # References
/// - Agüera (2017), eqs. 4.12 and 5.1-5.6.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct LinearModes {
    /// Two pairs with opposite eigenvalues. At L1, L2 and L3 the first mode grows, the second
    /// decays and the last two oscillate. At a stable L4 or L5 the slow pair is first.
    pub planar: [Mode; 4],
    /// The frequency of the oscillation in z.
    pub vertical_frequency: f64,
}

impl LinearModes {
    /// The rate at which the fastest-growing mode grows; zero at a stable point.
    pub fn growth_rate(&self) -> f64 {
        self.planar[0].eigenvalue.re
    }
}

impl Cr3bp {
    /// The state at rest at `point`.
    pub fn lagrange_point(&self, point: Lagrange) -> [f64; 6] {
        let mu = self.mu;
        let at_rest = |x, y| [x, y, 0.0, 0.0, 0.0, 0.0];
        // On each stretch of the axis the force rises from minus to plus infinity.
        let (low, high) = match point {
            Lagrange::L1 => (-mu, 1.0 - mu),
            Lagrange::L2 => (1.0 - mu, 2.0),
            Lagrange::L3 => (-2.0, -mu),
            Lagrange::L4 => return at_rest(0.5 - mu, 0.75_f64.sqrt()),
            Lagrange::L5 => return at_rest(0.5 - mu, -0.75_f64.sqrt()),
        };
        let force = |x| self.derivative(0.0, &at_rest(x, 0.0))[3];
        at_rest(root::bracketed(force, (low, -1.0), (high, 1.0)), 0.0)
    }

    /// The small motions about `point`.
    pub fn linear_modes(&self, point: Lagrange) -> LinearModes {
        let jacobian = self.jacobian(0.0, &self.lagrange_point(point));
        let (xx, xy, yy) = (jacobian[(3, 0)], jacobian[(3, 1)], jacobian[(4, 1)]);
        // λ⁴ + 2 half λ² + Uxx Uyy − Uxy² = 0.
        let half = 0.5 * (4.0 - xx - yy);
        let spread = Complex::from(half * half - xx * yy + xy * xy).sqrt();
        let [first, second] = [spread - half, -spread - half].map(|square| {
            let root = square.sqrt();
            // A negative zero must not decide which of an imaginary pair comes first.
            if root.re == 0.0 {
                Complex::new(0.0, root.im.abs())
            } else {
                root
            }
        });
        let mode = |eigenvalue: Complex<f64>| {
            let y = (eigenvalue * eigenvalue - xx) / (2.0 * eigenvalue + xy);
            let shape = [Complex::from(1.0), y, eigenvalue, eigenvalue * y];
            Mode { eigenvalue, shape }
        };
        LinearModes {
            planar: [first, -first, second, -second].map(mode),
            vertical_frequency: (-jacobian[(5, 2)]).sqrt(),
        }
    }
}
