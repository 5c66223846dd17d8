//! Position and velocity.

use nalgebra::Vector3;

use crate::simd::{Lanes, Vec3};
use crate::{Error, Result, check};

/// Position and velocity. The type of the vectors is only changed for SIMD lanes.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct State<V = Vector3<f64>> {
    /// Position, km.
    pub r: V,
    /// Velocity, km/s.
    pub v: V,
}

impl State {
    /// The state with position `r` and velocity `v`.
    pub fn new(r: impl Into<Vector3<f64>>, v: impl Into<Vector3<f64>>) -> Self {
        Self {
            r: r.into(),
            v: v.into(),
        }
    }

    /// Whether all six components are finite.
    pub fn is_finite(&self) -> bool {
        self.r.iter().chain(&self.v).all(|value| value.is_finite())
    }

    /// Refuses a state at the centre or with a component that is not finite.
    pub(crate) fn check(&self) -> Result<()> {
        check::length("the distance from the centre", &self.r)?;
        check::finite("the speed", self.v.norm())?;
        Ok(())
    }

    pub(crate) fn finite_result_of(self, operation: &'static str) -> Result<Self> {
        if self.is_finite() {
            Ok(self)
        } else {
            Err(Error::NotFinite { operation })
        }
    }
}

impl<L: Lanes> State<Vec3<L>> {
    /// One of `states` a lane, as in [`Lanes::gather`].
    #[inline(always)]
    pub fn gather(lanes: L, states: &[State]) -> Self {
        Self {
            r: Vec3::gather(lanes, states, |state| &state.r),
            v: Vec3::gather(lanes, states, |state| &state.v),
        }
    }

    /// Writes as many lanes as fit into `out`.
    #[inline(always)]
    pub fn store(self, out: &mut [State]) {
        for (slot, (r, v)) in out.iter_mut().zip(self.r.vectors().zip(self.v.vectors())) {
            *slot = State { r, v };
        }
    }
}

impl From<State> for State<Vec3<f64>> {
    #[inline(always)]
    fn from(state: State) -> Self {
        Self {
            r: state.r.into(),
            v: state.v.into(),
        }
    }
}

impl From<State<Vec3<f64>>> for State {
    #[inline(always)]
    fn from(state: State<Vec3<f64>>) -> Self {
        Self::new(state.r, state.v)
    }
}
