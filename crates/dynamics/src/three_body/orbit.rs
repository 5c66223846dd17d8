//! A periodic orbit and its stability.

use nalgebra::{Complex, Matrix6, Vector6};

use super::Cr3bp;
use super::corrector::{Corrector, Shot};
use crate::Result;
use crate::integrate::Trajectory;

/// An orbit of the three-body problem that repeats, and is its own mirror image in y = 0.
/// A [`Corrector`] finds it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct PeriodicOrbit {
    pub(super) corrector: Corrector,
    pub(super) state: [f64; 6],
    pub(super) period: f64,
    pub(super) monodromy: Matrix6<f64>,
}

impl PeriodicOrbit {
    /// The problem that it solves.
    pub fn system(&self) -> Cr3bp {
        self.corrector.system
    }

    /// The state at time zero, where it crosses y = 0 at right angles.
    pub fn state(&self) -> [f64; 6] {
        self.state
    }

    /// Its period.
    pub fn period(&self) -> f64 {
        self.period
    }

    /// Its Jacobi constant.
    pub fn jacobi(&self) -> f64 {
        self.system().jacobi(&self.state)
    }

    /// The transition matrix over one period.
    pub fn monodromy(&self) -> Matrix6<f64> {
        self.monodromy
    }

    /// Its mirror image in z = 0: the southern halo for a northern one.
    #[must_use]
    pub fn mirrored(&self) -> Self {
        let mirror = Matrix6::from_diagonal(&[1.0, 1.0, -1.0, 1.0, 1.0, -1.0].into());
        Self {
            state: (mirror * Vector6::from(self.state)).into(),
            monodromy: mirror * self.monodromy * mirror,
            ..*self
        }
    }

    /// One period of it.
    ///
    /// # Errors
    /// If the corrector's integrator stalls or uses all its steps.
    pub fn trajectory(&self) -> Result<Trajectory<6>> {
        let Corrector {
            system, integrator, ..
        } = self.corrector;
        integrator
            .fly(&system, 0.0, self.state, self.period)?
            .record()
    }

    /// The Floquet multipliers, as two reciprocal pairs with the largest in size first. The other
    /// two eigenvalues of the monodromy matrix are 1.
    ///
    /// # References
    /// - Broucke (1969), "Stability of periodic orbits in the elliptic, restricted three-body
    ///   problem". Traces avoid the double eigenvalue 1, which rounding splits by its square root.
    pub fn multipliers(&self) -> [Complex<f64>; 4] {
        // The sum, and the sum of squares, of the two values of λ + 1/λ.
        let sum = self.monodromy.trace() - 2.0;
        let squares = (self.monodromy * self.monodromy).trace() + 2.0;
        let gap = Complex::from(2.0 * squares - sum * sum).sqrt();
        let mut larger = [sum + gap, sum - gap].map(|four_times| {
            let mean = four_times / 4.0;
            let root = (mean * mean - 1.0).sqrt();
            let outwards = (mean + root).norm() >= (mean - root).norm();
            if outwards { mean + root } else { mean - root }
        });
        larger.sort_by(|a, b| b.norm().total_cmp(&a.norm()));
        [larger[0], larger[0].inv(), larger[1], larger[1].inv()]
    }

    /// (|λ| + 1/|λ|)/2 for the largest multiplier λ, as in JPL's catalogue: 1 if the orbit is
    /// stable, and more if not.
    pub fn stability_index(&self) -> f64 {
        let size = self.multipliers()[0].norm();
        0.5 * (size + size.recip())
    }
}

impl Corrector {
    pub(super) fn orbit(&self, shot: &Shot) -> Result<PeriodicOrbit> {
        let (state, period) = (shot.state(), shot.period);
        let whole = self
            .integrator
            .transition(&self.system, 0.0, state, period)?;
        Ok(PeriodicOrbit {
            corrector: *self,
            state,
            period,
            monodromy: whole.matrix,
        })
    }
}
