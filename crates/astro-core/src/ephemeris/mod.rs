//! Where a body is at a given time.
//!
//! | source | type |
//! |---|---|
//! | JPL's approximate elements, 3000 BC to 3000 AD, built in | [`MeanElements`] |
//! | the Moon and the major moons, approximate, built in | [`MoonOrbit`] |
//! | a small body's orbit | [`FixedConic`] |
//! | a file from Horizons, JPL's small-body database or the MPC | [`BodyFile`] |
//! | a CCSDS orbit ephemeris message | [`Oem`] |
//! | an SPK [`Kernel`], or any slow source, fitted once | [`Fitted`] |

mod body_file;
pub(crate) mod combination;
mod fitted;
mod fixed_conic;
mod jpl_tables;
mod kernel;
mod mean_elements;
mod moon_orbit;
mod oem;
mod sampled;

use std::sync::Arc;

use hifitime::Epoch;

use crate::simd::{LaneTask, Lanes, Real, Vec3};
use crate::time::{Span, seconds_past_j2000};
use crate::{Result, State};

pub use body_file::{BodyFile, SmallBody};
pub use fitted::Fitted;
pub use fixed_conic::FixedConic;
pub use kernel::Kernel;
pub use mean_elements::{ElementSeries, MeanElements};
pub use moon_orbit::MoonOrbit;
pub use oem::Oem;

/// The path of one body about some centre. The built-in ones use the ecliptic axes of J2000.
pub trait Ephemeris: Send + Sync {
    /// The times that it covers.
    fn span(&self) -> Span;

    /// The state at `time`, in TDB seconds past J2000, for inner loops. Outside the span the
    /// result means nothing, but the call must not panic.
    fn state_unchecked(&self, time: f64) -> State;

    /// [`Self::state_unchecked`] at each of `times`, into the same place of `out`. Override it to
    /// use SIMD.
    fn states_unchecked(&self, times: &[f64], out: &mut [State]) {
        for (state, &time) in out.iter_mut().zip(times) {
            *state = self.state_unchecked(time);
        }
    }

    /// The state at `time`, in TDB seconds past J2000.
    ///
    /// # Errors
    /// Outside the span, with an error that gives it; or where the source has no finite state, as
    /// in a gap between segments.
    fn state_at(&self, time: f64) -> Result<State> {
        self.span().check(time)?;
        self.state_unchecked(time).finite_result_of("the ephemeris")
    }

    /// The state at `epoch`.
    ///
    /// # Errors
    /// As [`Self::state_at`].
    fn state(&self, epoch: Epoch) -> Result<State> {
        self.state_at(seconds_past_j2000(epoch))
    }
}

macro_rules! forward_through {
    ($($pointer:ty),+) => {$(
        impl<E: Ephemeris + ?Sized> Ephemeris for $pointer {
            fn span(&self) -> Span {
                (**self).span()
            }
            fn state_unchecked(&self, time: f64) -> State {
                (**self).state_unchecked(time)
            }
            fn states_unchecked(&self, times: &[f64], out: &mut [State]) {
                (**self).states_unchecked(times, out);
            }
            fn state_at(&self, time: f64) -> Result<State> {
                (**self).state_at(time)
            }
        }
    )+};
}

forward_through!(&E, Box<E>, Arc<E>);

/// An ephemeris that is one formula, and so runs on SIMD lanes.
trait Formula {
    fn evaluate<R: Real>(&self, time: R) -> State<Vec3<R>>;
}

struct Batch<'a, F>(&'a F, &'a [f64], &'a mut [State]);

impl<F: Formula> LaneTask for Batch<'_, F> {
    type Output = ();

    #[inline(always)]
    fn run<L: Lanes>(self, lanes: L) {
        let Self(formula, times, out) = self;
        for (times, out) in times.chunks(L::WIDTH).zip(out.chunks_mut(L::WIDTH)) {
            let count = times.len().min(out.len());
            let states = formula.evaluate(lanes.gather(times, |&time| time));
            states.store(&mut out[..count]);
        }
    }
}
