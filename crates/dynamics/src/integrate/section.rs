//! Poincaré sections.

use periapse_astro_core::check;
use periapse_astro_core::simd::Real;

use super::event::Crossing;
use crate::Result;

/// A plane in the space of states, or half of one.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Section<const N: usize> {
    pub(super) plane: Plane<N>,
    pub(super) crossing: Crossing,
    side: Plane<N>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Plane<const N: usize> {
    normal: [f64; N],
    pub offset: f64,
}

impl<const N: usize> Plane<N> {
    #[inline(always)]
    pub fn project<R: Real>(&self, state: &[R; N], like: R) -> R {
        let mut sum = like.constant(0.0);
        for (&component, &weight) in state.iter().zip(&self.normal) {
            if weight != 0.0 {
                sum = sum + component * weight;
            }
        }
        sum
    }
}

impl<const N: usize> Section<N> {
    /// The states at which `normal` · state equals `offset`.
    pub fn plane(normal: [f64; N], offset: f64) -> Self {
        Self {
            plane: Plane { normal, offset },
            crossing: Crossing::Either,
            side: Plane {
                normal: [0.0; N],
                offset: 0.0,
            },
        }
    }

    /// The half-line that leaves the point (`x`, `y`) at `angle` from the x axis, in the first two
    /// components. [`Crossing::Rising`] is anticlockwise about the point.
    pub fn ray([x, y]: [f64; 2], angle: f64) -> Self {
        let (sin, cos) = angle.sin_cos();
        let level = |xy: [f64; 2]| std::array::from_fn(|i| xy.get(i).copied().unwrap_or(0.0));
        Self::plane(level([-sin, cos]), y * cos - x * sin)
            .side(level([cos, sin]), x * cos + y * sin)
    }

    /// Counts only the crossings at which `normal` · state changes in this way.
    #[must_use]
    pub fn crossing(self, crossing: Crossing) -> Self {
        Self { crossing, ..self }
    }

    /// Counts only the crossings at which this `normal` · state is at least this `offset`.
    #[must_use]
    pub fn side(self, normal: [f64; N], offset: f64) -> Self {
        let side = Plane { normal, offset };
        Self { side, ..self }
    }

    pub(super) fn admits(&self, state: &[f64; N]) -> bool {
        self.side.project(state, 0.0) >= self.side.offset
    }

    pub(super) fn check(&self) -> Result<()> {
        let size = |plane: &Plane<N>| plane.normal.iter().map(|weight| weight.abs()).sum();
        check::positive("the size of the section's normal", size(&self.plane))?;
        check::finite("the section's offset", self.plane.offset)?;
        check::finite("the section's side", size(&self.side) + self.side.offset)?;
        Ok(())
    }
}
