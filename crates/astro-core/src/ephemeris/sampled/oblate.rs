//! Motion about an oblate body, where a low orbit leaves its conic by tens of km in one turn.
//!
//!   r̈ = −μ/r³ (r + 3/2 J2 (R/r)² ((1 − 5 z²/r²) r + 2 z p)),  z = r · p,  p the pole

use nalgebra::Vector3;

use super::Sample;
use crate::{Body, State};

/// About the angle of one step, in radians. A turn of a low orbit is then good to a metre or so.
const STEP: f64 = 0.02;
/// Three turns. Rows further apart are left to the conic.
const MAX_STEPS: usize = 1000;

/// The state at `time`, by the classical Runge-Kutta method; not finite if that is too far.
pub(super) fn coast(body: &Body, (start, mut state): Sample, time: f64) -> State {
    let pole = body.orientation.pole(start);
    let pull = |r: Vector3<f64>| {
        let (square, z) = (r.norm_squared(), r.dot(&pole));
        let bulge = r * (1.0 - 5.0 * z * z / square) + pole * (2.0 * z);
        let size = 1.5 * body.j2 * body.radius.powi(2) / square;
        (r + bulge * size) * (-body.mu / (square * square.sqrt()))
    };
    let mut left = time - start;
    for _ in 0..MAX_STEPS {
        let State { r, v } = state;
        let speed = v.norm().max((body.mu / r.norm()).sqrt());
        let h = left.abs().min(STEP * r.norm() / speed).copysign(left);
        let a1 = pull(r);
        let a2 = pull(r + v * (h / 2.0));
        let a3 = pull(r + (v + a1 * (h / 2.0)) * (h / 2.0));
        let a4 = pull(r + (v + a2 * (h / 2.0)) * h);
        state.r += (v + (a1 + a2 + a3) * (h / 6.0)) * h;
        state.v += (a1 + (a2 + a3) * 2.0 + a4) * (h / 6.0);
        left -= h;
        if left == 0.0 {
            return state;
        }
    }
    State::new([f64::NAN; 3], [f64::NAN; 3])
}
