//! A body on an unchanging conic.

use hifitime::Epoch;

use super::{Batch, Ephemeris, Formula};
use crate::conic::{self, Elements};
use crate::simd::{Real, Vec3, dispatch};
use crate::time::{Span, seconds_past_j2000};
use crate::{Result, State, check};

/// An asteroid or comet on an unchanging ellipse, parabola or hyperbola.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct FixedConic {
    mu: f64,
    time: f64,
    state: State,
}

impl FixedConic {
    /// The conic through `state` at `epoch`, about a centre of gravitational parameter `mu`.
    ///
    /// # Errors
    /// If `mu` is not positive, or the state is at the centre or not finite.
    pub fn from_state(mu: f64, epoch: Epoch, state: State) -> Result<Self> {
        check::positive("mu", mu)?;
        state.check()?;
        let time = seconds_past_j2000(epoch);
        Ok(Self { mu, time, state })
    }

    /// The conic with `elements` at `epoch`.
    ///
    /// # Errors
    /// As [`Elements::to_state`].
    pub fn from_elements(mu: f64, epoch: Epoch, elements: &Elements) -> Result<Self> {
        Self::from_state(mu, epoch, elements.to_state(mu)?)
    }
}

impl Formula for FixedConic {
    #[inline(always)]
    fn evaluate<R: Real>(&self, time: R) -> State<Vec3<R>> {
        let start = State {
            r: Vec3::constant(time, &self.state.r),
            v: Vec3::constant(time, &self.state.v),
        };
        conic::generic::propagate(self.mu, start, time - self.time)
    }
}

impl Ephemeris for FixedConic {
    fn span(&self) -> Span {
        Span::ALWAYS
    }

    fn state_unchecked(&self, time: f64) -> State {
        self.evaluate(time).into()
    }

    fn states_unchecked(&self, times: &[f64], out: &mut [State]) {
        dispatch(Batch(self, times, out));
    }
}
