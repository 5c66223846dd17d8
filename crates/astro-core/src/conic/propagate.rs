//! Two-body propagation, one state or many.

use super::generic;
use crate::simd::{LaneTask, Lanes, Mask, dispatch};
use crate::{Result, State, check};

const OPERATION: &str = "two-body propagation";

/// The state after `dt` seconds, which may be negative, on any conic.
///
/// A rectilinear orbit rebounds from the centre, as the limit of narrow ellipses does.
///
/// # Errors
/// If `mu` is not positive, the state is at the centre, or the input or the result is not finite.
pub fn propagate(mu: f64, state: &State, dt: f64) -> Result<State> {
    check::positive("mu", mu)?;
    check_input(state, dt)?;
    State::from(generic::propagate(mu, (*state).into(), dt)).finite_result_of(OPERATION)
}

/// [`propagate`] of each of `states` by its own time in `dts`, on SIMD lanes, into `out`.
///
/// # Errors
/// If the slices differ in length; otherwise that of the first state that fails. The others are
/// still propagated, and a failed one is left with a component that is not finite.
pub fn propagate_batch(mu: f64, states: &[State], dts: &[f64], out: &mut [State]) -> Result<()> {
    check::positive("mu", mu)?;
    check::count("dts", dts.len(), states.len())?;
    check::count("out", out.len(), states.len())?;
    if dispatch(Batch {
        mu,
        states,
        dts,
        out,
    }) {
        return Ok(());
    }
    for ((state, &dt), result) in states.iter().zip(dts).zip(out) {
        check_input(state, dt)?;
        result.finite_result_of(OPERATION)?;
    }
    Ok(())
}

fn check_input(state: &State, dt: f64) -> Result<()> {
    check::finite("the time step", dt)?;
    state.check()
}

struct Batch<'a> {
    mu: f64,
    states: &'a [State],
    dts: &'a [f64],
    out: &'a mut [State],
}

impl LaneTask for Batch<'_> {
    /// Whether every result is finite.
    type Output = bool;

    #[inline(always)]
    fn run<L: Lanes>(self, lanes: L) -> bool {
        let mut finite = true;
        let inputs = self.states.chunks(L::WIDTH).zip(self.dts.chunks(L::WIDTH));
        for ((states, dts), out) in inputs.zip(self.out.chunks_mut(L::WIDTH)) {
            let dt = lanes.gather(dts, |&dt| dt);
            let end = generic::propagate(self.mu, State::gather(lanes, states), dt);
            let size = end.r.norm_squared() + end.v.norm_squared();
            finite &= size.less(f64::INFINITY).all();
            end.store(out);
        }
        finite
    }
}
